import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import { WireError } from '../../../bytes/wire-error.js';
import { withFile } from '../../mapped/io-error.js';
import type { Lens } from '../../mapped/mapped-file.js';
import { parseDocument } from '../../table/document-file.js';
import type { ExcerptAppender } from '../appender.js';
import { ChronicleQueue } from '../chronicle-queue.js';
import { acquireSavedIndex } from '../named-tailers.js';
import type { QueueContext } from '../queue-context.js';
import { ROLL_CYCLES, type RollCycleName } from '../roll-cycles.js';
import { isIndexArray } from '../roll-index.js';
import type { FoundDocument } from './stretch.js';

/** Copies documents to a new queue, each into the cycle that it had. An index changes only after a loss in its file. */
export class Salvage {
  private readonly target: ChronicleQueue;
  private readonly appender: ExcerptAppender;
  /** The named tailers that have yet to be placed, with their indexes in the source. */
  private readonly tailers: Map<string, bigint>;
  private nextIndex = 0n;
  private now = 0;

  constructor(
    private readonly source: QueueContext,
    path: string,
    tailers: ReadonlyMap<string, bigint>,
  ) {
    const isTaken = existsSync(path) && withFile(path, () => readdirSync(path)).length > 0;
    if (isTaken || isInside(path, source.realPath)) {
      throw new WireError('INVALID_USE', 'salvage needs a new or empty folder outside the queue', { file: path });
    }
    this.target = ChronicleQueue.open(path, {
      rollCycle: nearestRollCycle(source),
      epoch: source.schedule.epoch,
      sourceId: source.settings.sourceId,
      clock: () => this.now,
      sync: 'periodic',
    });
    this.appender = this.target.createAppender();
    this.tailers = new Map([...tailers].filter(([name]) => !name.startsWith('replicated:')));
  }

  copy(cycle: number, lens: Lens, { position, sequence, isMessage }: FoundDocument): void {
    if (!isMessage && parseDocument(lens, position, isIndexArray)) return;
    const { schedule } = this.source;
    this.now = schedule.startOf(cycle);
    const content = parseDocument(lens, position, ({ bytes }) => bytes.toUint8Array());
    if (content.length > 0) this.appender.writeBytes(content, { metaData: !isMessage });
    if (!isMessage) return;
    const index = this.appender.lastIndexAppended;
    this.placeTailers(index, (next) => next <= schedule.indexOf(cycle, sequence));
    this.nextIndex = index + 1n;
  }

  finish(): void {
    this.placeTailers(this.nextIndex, () => true);
    this.appender.sync();
  }

  close(): void {
    this.target.close();
  }

  private placeTailers(index: bigint, isDue: (next: bigint) => boolean): void {
    for (const [name, next] of this.tailers) {
      if (!isDue(next)) continue;
      acquireSavedIndex(this.target.context.writable().table, name, true).store(index);
      this.tailers.delete(name);
    }
  }
}

function isInside(path: string, realFolder: string): boolean {
  if (!existsSync(path)) return isInside(dirname(path), realFolder);
  return (withFile(path, () => realpathSync(path)) + sep).startsWith(realFolder + sep);
}

function nearestRollCycle({ settings: { rollCycle }, schedule }: QueueContext): RollCycleName {
  if (rollCycle !== 'CUSTOM') return rollCycle;
  const names = Object.keys(ROLL_CYCLES) as RollCycleName[];
  return names.find((name) => ROLL_CYCLES[name].lengthMs === schedule.rollCycle.lengthMs) ?? 'FAST_DAILY';
}
