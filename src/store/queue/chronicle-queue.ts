/// <reference lib="esnext.disposable" preserve="true" />
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkBetween, checkCallback, checkOptions } from '../../bytes/arguments.js';
import { mismatch, show, WireError } from '../../bytes/wire-error.js';
import { withFile } from '../mapped/io-error.js';
import { checkPlatform } from '../mapped/os.js';
import { ExcerptAppender } from './appender.js';
import type { QueueContext } from './queue-context.js';
import { QueueMetadata } from './queue-metadata.js';
import { ROLL_CYCLES, type RollCycleName } from './roll-cycles.js';
import { RollFile } from './roll-file.js';
import { ExcerptTailer } from './tailer.js';

export interface QueueOptions {
  /** How often a new queue starts a new file. An existing queue keeps its own. Default: `FAST_DAILY`. */
  readonly rollCycle?: RollCycleName | undefined;
  /** A new queue's id in message history. With one above 0, method writers record history. Default: 0. */
  readonly sourceId?: number | undefined;
  /** Opens an existing queue for tailers only, and changes no file. */
  readonly readOnly?: boolean | undefined;
  /** The time in milliseconds since 1970, which decides when to roll. Default: `Date.now`. */
  readonly clock?: (() => number) | undefined;
  /** How long to wait for a lock that a live process holds. Default: 10,000. */
  readonly lockTimeoutMs?: number | undefined;
}

/** A folder of memory-mapped message files in the format of Java's Chronicle Queue 5. */
export class ChronicleQueue implements Disposable {
  readonly path: string;
  readonly rollCycle: RollCycleName;
  readonly sourceId: number;
  readonly readOnly: boolean;
  private readonly context: QueueContext;
  private isClosed = false;

  private constructor(path: string, options: QueueOptions) {
    const { rollCycle = 'FAST_DAILY', readOnly = false, clock = () => Date.now(), lockTimeoutMs = 10_000 } = options;
    if (!Object.hasOwn(ROLL_CYCLES, rollCycle)) {
      const names = Object.keys(ROLL_CYCLES).join(', ');
      throw new WireError('INVALID_USE', `${show(rollCycle)} is not a roll cycle; use one of ${names}`);
    }
    checkBetween('lockTimeoutMs', lockTimeoutMs, 0, Number.MAX_SAFE_INTEGER);
    const sourceId = checkBetween('sourceId', options.sourceId ?? 0, 0, 0x7fff_ffff);
    checkCallback(clock);
    checkPlatform();
    if (!readOnly) withFile(path, () => mkdirSync(path, { recursive: true }));
    const metadata = new QueueMetadata(path, { rollCycle, sourceId, readOnly, lockTimeoutMs });
    this.path = path;
    this.rollCycle = metadata.schedule.name;
    this.sourceId = metadata.sourceId;
    this.readOnly = readOnly;
    this.context = {
      metadata,
      clock,
      members: new Set(),
      openRollFile: (cycle, access) => RollFile.open(metadata.schedule, cycle, access, lockTimeoutMs),
    };
  }

  /** Opens the queue in this folder, and creates both if need be. */
  static open(path: string, options: QueueOptions = {}): ChronicleQueue {
    if (typeof path !== 'string' || path === '' || path.includes('\0')) throw mismatch('the path of a folder', path);
    checkOptions(options, ['rollCycle', 'sourceId', 'readOnly', 'clock', 'lockTimeoutMs']);
    return new ChronicleQueue(resolve(path), options);
  }

  createAppender(): ExcerptAppender {
    if (this.readOnly) throw new WireError('INVALID_USE', 'the queue was opened read-only', { file: this.path });
    return this.adopt(new ExcerptAppender(this.context));
  }

  /** Returns a tailer at the first message. */
  createTailer(): ExcerptTailer {
    return this.adopt(new ExcerptTailer(this.context));
  }

  /** Closes its appenders and tailers too. */
  close(): void {
    this.isClosed = true;
    for (const member of this.context.members) member.close();
    this.context.metadata.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  private adopt<T extends { close(): void }>(member: T): T {
    if (this.isClosed) throw new WireError('CLOSED', 'the queue is closed', { file: this.path });
    this.context.members.add(member);
    return member;
  }
}
