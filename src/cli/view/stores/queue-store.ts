import { statSync } from 'node:fs';
import { WireError } from '../../../bytes/wire-error.js';
import { ChronicleQueue } from '../../../store/queue/chronicle-queue.js';
import type { RollSchedule } from '../../../store/queue/roll-schedule.js';
import { count } from '../../report.js';
import { parseInteger } from '../../selection.js';
import type { StoreFacts, Tailer } from '../protocol.js';
import type { Decoder } from './decoder.js';
import { RollReader } from './roll-reader.js';
import { type Message, reasonOf, type Store, type StoreChange, unreadable, type Visitor } from './store.js';

interface Roll {
  readonly cycle: number;
  /** The position of its first message. */
  readonly first: number;
  readonly count: number;
  readonly inode: number | undefined;
  readonly size: number;
  readonly fault: string | undefined;
}

/** A queue's messages. Each file's header says how many it has, so no message is read to count them. */
export class QueueStore implements Store {
  readonly kind = 'queue';
  readonly isCounting = false;
  count = 0;
  private readonly queue: ChronicleQueue;
  private readonly schedule: RollSchedule;
  private rolls: Roll[] = [];
  private reader: RollReader | undefined;

  constructor(
    path: string,
    private readonly decoder: Decoder,
  ) {
    this.queue = ChronicleQueue.open(path, { readOnly: true });
    this.schedule = this.queue.context.schedule;
    try {
      this.refresh();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  countMore(): void {}

  refresh(): StoreChange {
    const { rolls: before, schedule } = this;
    this.queue.context.metadata?.checkIsInPlace();
    const rolls: Roll[] = [];
    let first = 0;
    for (const cycle of schedule.listCycles()) {
      const known = before.at(rolls.length);
      const { ino: inode, size = 0 } = statSync(schedule.pathOf(cycle), { throwIfNoEntry: false }) ?? {};
      if (known && (known.cycle !== cycle || known.inode !== inode || known.size > size)) return 'replaced';
      // Only the newest file is appended to, but an older one may still be being copied in.
      const isSettled = known?.size === size && rolls.length < before.length - 1;
      const roll = isSettled ? known : { cycle, first, inode, size, ...this.measure(cycle) };
      if (known && (known.first !== first || known.count > roll.count)) return 'replaced';
      if (known?.fault !== undefined && known.fault !== roll.fault) return 'replaced';
      rolls.push(roll);
      first += roll.count;
    }
    if (rolls.length < before.length) return 'replaced';
    this.rolls = rolls;
    this.count = first;
    return 'none';
  }

  read(from: number, visit: Visitor): void {
    this.reader?.forget();
    for (let position = from; position < this.count; ) {
      const { cycle, first, count } = this.rollAt(position);
      for (; position < first + count; position++) if (!visit(this.message(cycle, position - first), position)) return;
    }
  }

  labelOf(position: number): string {
    const { cycle, first } = this.rollAt(position);
    return hex(this.schedule.indexOf(cycle, position - first));
  }

  locate(label: string): { position: number; isExact: boolean } {
    const index = parseInteger('Go to', label);
    const position = this.positionOf(index);
    return { position, isExact: position < this.count && this.labelOf(position) === hex(index) };
  }

  describe(): StoreFacts {
    const { queue, rolls } = this;
    const notices = rolls.flatMap(({ fault }) => fault ?? []);
    let tailers: Tailer[] = [];
    try {
      tailers = [...queue.namedTailers()].map(([name, index]) => {
        const position = this.positionOf(index);
        return { name, label: hex(index), position, behind: this.count - position };
      });
    } catch (error) {
      notices.push(`The named tailers cannot be read: ${reasonOf(error)}`);
    }
    return { facts: [queue.rollCycle, count(rolls.length, 'file')], notices, tailers };
  }

  close(): void {
    this.reader?.file.close();
    this.queue.close();
  }

  /** A damaged file still counts what its header says, so that each lost message has a row. */
  private measure(cycle: number): Pick<Roll, 'count' | 'fault'> {
    let count = 0;
    try {
      this.queue.context.withRollFile(cycle, (file) => {
        count = (file.lastMessage()?.sequence ?? -1) + 1;
        count = file.end().sequence;
      });
      return { count, fault: undefined };
    } catch (error) {
      return { count, fault: `A file is damaged, and cwire verify says more: ${reasonOf(error)}` };
    }
  }

  private message(cycle: number, sequence: number): Message {
    if (this.reader?.file.cycle !== cycle) {
      const path = this.schedule.pathOf(cycle);
      this.reader?.file.close();
      this.reader = undefined;
      try {
        const file = this.queue.context.openRollFile(cycle);
        if (file === undefined) throw new WireError('IO', 'the file has been deleted', { file: path });
        this.reader = new RollReader(file, this.decoder);
      } catch (error) {
        return unreadable(error, path);
      }
    }
    return this.reader.read(sequence);
  }

  private rollAt(position: number): Roll {
    return this.rolls.findLast(({ first }) => first <= position) as Roll;
  }

  /** How many messages come before this index. */
  private positionOf(index: bigint): number {
    const { cycle, sequence } = this.schedule.addressOf(index);
    const roll = this.rolls.find((it) => it.cycle >= cycle);
    if (roll === undefined) return this.count;
    return roll.first + (roll.cycle === cycle ? Math.min(sequence, roll.count) : 0);
  }
}

function hex(index: bigint): string {
  return `0x${index.toString(16)}`;
}
