import { mkdirSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { WireError } from '../../bytes/wire-error.js';
import { flushFolder } from '../mapped/flush-folder.js';
import { withFile } from '../mapped/io-error.js';
import type { Access } from '../mapped/open-file.js';
import { platform } from '../mapped/os.js';
import { METADATA_FILE, QueueMetadata } from './queue-metadata.js';
import type { CheckedOptions } from './queue-options.js';
import { guessSettings, type QueueSettings, resolveSettings, sampleNewestFile } from './queue-settings.js';
import { ROLL_CYCLES } from './roll-cycles.js';
import { RollFile } from './roll-file.js';
import { RollNotices } from './roll-notices.js';
import type { RollSchedule } from './roll-schedule.js';

export const OLD_LAYOUT =
  'the queue has the layout of version 4 or early version 5, which can only be read; cwire verify --salvage copies it to a new one';

/** An open queue's folder: what the queue shares with its appenders and tailers. */
export class QueueContext {
  /** With links resolved, to tell whether two are one queue. */
  readonly realPath: string;
  readonly settings: QueueSettings;
  readonly schedule: RollSchedule;
  /** Undefined in version 4. */
  readonly metadata: QueueMetadata | undefined;
  readonly isOld: boolean;
  /** The appenders and tailers that close with the queue. */
  readonly members = new Set<{ close(): void }>();
  readonly rolls: RollNotices;

  /** @param skipsMetadata for reading a queue whose metadata is damaged */
  constructor(
    readonly path: string,
    readonly options: CheckedOptions,
    skipsMetadata = false,
  ) {
    platform();
    const firstMade = options.readOnly ? undefined : withFile(path, () => mkdirSync(path, { recursive: true }));
    this.realPath = withFile(path, () => realpathSync(path));
    const sample = sampleNewestFile(path);
    this.isOld = sample?.header.isAligned === false;
    const settings = { ...ROLL_CYCLES[options.rollCycle], epoch: options.epoch, sourceId: options.sourceId };
    const readOnly = this.isReadOnly;
    const metadata = skipsMetadata ? undefined : QueueMetadata.open(path, { ...options, settings, readOnly });
    try {
      const stored = metadata?.settings ?? sample?.settings ?? (readOnly && sample && guessSettings(sample.name));
      if (!stored) {
        const advice = sample === undefined ? 'no roll file can be read' : 'it can be opened only with readOnly';
        throw new WireError('UNSUPPORTED', `the folder has no ${METADATA_FILE}, and ${advice}`, { file: path });
      }
      this.settings = withFile(path, () => resolveSettings(path, stored, sample));
      if (metadata !== undefined && !readOnly && options.sync !== 'none') makeDurable(metadata, path, firstMade);
    } catch (error) {
      metadata?.close();
      throw error;
    }
    this.schedule = this.settings.schedule;
    this.metadata = metadata;
    this.rolls = new RollNotices(this.schedule, options.onRoll);
  }

  get isReadOnly(): boolean {
    return this.options.readOnly || this.isOld;
  }

  /** The metadata, for a change to the queue. */
  writable(): QueueMetadata {
    const { metadata, path: file } = this;
    if (metadata !== undefined && !this.isReadOnly) return metadata;
    if (this.options.readOnly) throw new WireError('INVALID_USE', 'the queue was opened read-only', { file });
    throw new WireError('UNSUPPORTED', OLD_LAYOUT, { file });
  }

  /** Undefined if the file has been deleted, or was never finished. */
  openRollFile(cycle: number, access: Exclude<Access, 'create'> = 'read'): RollFile | undefined {
    return RollFile.open(this.schedule, cycle, access, this.options.lockTimeoutMs);
  }

  withRollFile<T>(cycle: number, use: (file: RollFile) => T, access?: Exclude<Access, 'create'>): T | undefined {
    const file = this.openRollFile(cycle, access);
    try {
      return file && use(file);
    } finally {
      file?.close();
    }
  }

  /** Closes every member, even if one fails to. */
  close(): void {
    const failures: unknown[] = [];
    for (const member of this.members) {
      try {
        member.close();
      } catch (error) {
        failures.push(error);
      }
    }
    this.metadata?.close();
    if (failures.length > 0) throw failures[0];
  }
}

/** @param firstMade the outermost folder that opening the queue made, if any */
function makeDurable({ table }: QueueMetadata, path: string, firstMade = path): void {
  table.isDurable = true;
  table.lens.file.flush();
  for (let folder = path; ; folder = dirname(folder)) {
    flushFolder(folder);
    if (folder === dirname(firstMade)) return;
  }
}
