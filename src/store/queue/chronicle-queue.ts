/// <reference lib="esnext.disposable" preserve="true" />
import { resolve } from 'node:path';
import { mismatch, WireError } from '../../bytes/wire-error.js';
import { ExcerptAppender } from './appender.js';
import { countBetween, firstIndex, lastIndex } from './counts.js';
import { listNamedTailers, removeNamedTailer } from './named-tailers.js';
import { QueueContext } from './queue-context.js';
import { checkQueueOptions, checkRetention, type QueueOptions, type Retention } from './queue-options.js';
import { applyRetention } from './retention.js';
import type { RollCycleName } from './roll-cycles.js';
import { ExcerptTailer, type TailerOptions } from './tailer.js';

/** A folder of memory-mapped message files in the format of Java's Chronicle Queue 5. */
export class ChronicleQueue implements Disposable {
  readonly path: string;
  /** `CUSTOM` for a cycle that a Java program defined. */
  readonly rollCycle: RollCycleName | 'CUSTOM';
  /** When cycle 0 starts, in milliseconds since 1970. */
  readonly epoch: number;
  readonly sourceId: number;
  /** Always true for a queue in an old layout. */
  readonly readOnly: boolean;
  /** @internal */
  readonly context: QueueContext;
  private isClosed = false;

  private constructor(context: QueueContext) {
    this.context = context;
    this.path = context.path;
    this.rollCycle = context.settings.rollCycle;
    this.epoch = context.schedule.epoch;
    this.sourceId = context.settings.sourceId;
    this.readOnly = context.isReadOnly;
  }

  /** Opens the queue in this folder, and creates both if need be. */
  static open(path: string, options: QueueOptions = {}): ChronicleQueue {
    if (typeof path !== 'string' || path === '' || path.includes('\0')) throw mismatch('the path of a folder', path);
    return new ChronicleQueue(new QueueContext(resolve(path), checkQueueOptions(options)));
  }

  createAppender(): ExcerptAppender {
    return this.adopt(new ExcerptAppender(this.use()));
  }

  /** Returns a tailer at the first message. One with a name starts where the last of that name left off. */
  createTailer(options: string | TailerOptions = {}): ExcerptTailer {
    return this.adopt(new ExcerptTailer(this.use(), typeof options === 'string' ? { name: options } : options));
  }

  /** Undefined if the queue is empty. */
  firstIndex(): bigint | undefined {
    return firstIndex(this.use());
  }

  /** Undefined if the queue is empty. */
  lastIndex(): bigint | undefined {
    return lastIndex(this.use());
  }

  /** How many messages have an index from `from` up to, but not including, `to`. By default, all. */
  countExcerpts(from = 0n, to?: bigint): number {
    return countBetween(this.use(), from, to);
  }

  /** Each named tailer, Java's included, with the index that it reads next. 0 stands for the first. */
  namedTailers(): Map<string, bigint> {
    const table = this.use().metadata?.table;
    return table === undefined ? new Map() : listNamedTailers(table);
  }

  /** Forgets a named tailer, so that retention no longer waits for it. False if there is none of that name. */
  removeTailer(name: string): boolean {
    return removeNamedTailer(this.use().writable().table, name);
  }

  /** Deletes the oldest files that the policy lets go and every named tailer has read. Returns their paths. */
  applyRetention(retention: Retention | undefined = this.context.options.retention): string[] {
    return applyRetention(this.use(), checkRetention(retention ?? {}));
  }

  /** Closes its appenders and tailers too. */
  close(): void {
    this.isClosed = true;
    this.context.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  private use(): QueueContext {
    if (this.isClosed) throw new WireError('CLOSED', 'the queue is closed', { file: this.path });
    this.context.metadata?.table.lens.file.size();
    return this.context;
  }

  private adopt<T extends { close(): void }>(member: T): T {
    this.context.members.add(member);
    return member;
  }
}
