import { join } from 'node:path';
import { mismatch, show, WireError } from '../../bytes/wire-error.js';
import { FileNames, listRollFiles } from './file-names.js';
import type { Roll } from './queue-options.js';
import { DAY, type RollCycle, sequenceBits } from './roll-cycles.js';

const LAST_CYCLE = 0x7fff_ffff;
const LAST_NAMEABLE_TIME = Date.UTC(9999, 11, 1);

/** An index taken apart. */
export interface Address {
  readonly cycle: number;
  readonly sequence: number;
}

/** Relates times, cycle numbers, file names and indexes for one queue. */
export class RollSchedule {
  /** When cycle 0 starts. */
  readonly epoch: number;
  private readonly sequenceBits: bigint;
  /** What file names count from. Java drops the epoch's time of day here. */
  private readonly nameEpoch: number;
  private readonly names: FileNames;
  /** The last listing, since parsing names costs more than listing them. */
  private listed = new Map<string, number>();

  /** @param epoch as in Java, 0 stands for the roll cycle's own */
  constructor(
    readonly directory: string,
    readonly rollCycle: RollCycle,
    epoch: number,
  ) {
    this.epoch = epoch || (rollCycle.defaultEpoch ?? 0);
    this.sequenceBits = sequenceBits(rollCycle);
    this.nameEpoch = this.epoch % DAY >= 0 ? this.epoch - (this.epoch % DAY) : -DAY;
    this.names = new FileNames(rollCycle.format);
  }

  cycleAt(millis: number): number {
    if (typeof millis !== 'number') throw mismatch('a number of milliseconds from the clock', millis);
    const cycle = Math.floor((millis - this.epoch) / this.rollCycle.lengthMs);
    if (cycle >= 0 && cycle <= LAST_CYCLE && millis <= LAST_NAMEABLE_TIME) return cycle;
    throw new WireError('OUT_OF_RANGE', `the clock gave ${show(millis)}, which is in none of the queue's cycles`);
  }

  startOf(cycle: number): number {
    return this.epoch + cycle * this.rollCycle.lengthMs;
  }

  indexOf(cycle: number, sequence: number): bigint {
    return (BigInt(cycle) << this.sequenceBits) + BigInt(sequence);
  }

  addressOf(index: bigint): Address {
    if (typeof index !== 'bigint') throw mismatch('an index as a bigint', index);
    const { sequenceBits } = this;
    return { cycle: Number(index >> sequenceBits), sequence: Number(BigInt.asUintN(Number(sequenceBits), index)) };
  }

  /** Whether the number could be that of a file. */
  hasCycle(cycle: number): boolean {
    return cycle >= 0 && cycle <= LAST_CYCLE && this.startOf(cycle) <= LAST_NAMEABLE_TIME;
  }

  pathOf(cycle: number): string {
    return join(this.directory, this.fileName(cycle));
  }

  describeRoll(previousCycle: number, cycle: number): Roll {
    return { cycle, file: this.pathOf(cycle), previousCycle, previousFile: this.pathOf(previousCycle) };
  }

  /** The cycles that have a file, oldest first. */
  listCycles(): number[] {
    const { listed } = this;
    this.listed = new Map(listRollFiles(this.directory).map((name) => [name, listed.get(name) ?? this.cycleOf(name)]));
    return [...this.listed.values()].sort((a, b) => a - b);
  }

  private fileName(cycle: number): string {
    return this.names.nameAt(cycle * this.rollCycle.lengthMs + this.nameEpoch);
  }

  private cycleOf(name: string): number {
    const cycle = Math.ceil((this.names.startOf(name) - this.nameEpoch) / this.rollCycle.lengthMs);
    if (cycle >= 0 && this.fileName(cycle) === name) return Math.abs(cycle);
    // Passing over it could lose messages.
    const reason = `the file's name does not fit the queue's pattern, ${this.rollCycle.format}; move it away`;
    throw new WireError('MALFORMED', reason, { file: join(this.directory, name) });
  }
}
