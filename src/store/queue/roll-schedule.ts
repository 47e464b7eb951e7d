import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { mismatch, show, WireError } from '../../bytes/wire-error.js';
import { withFile } from '../mapped/io-error.js';
import { DAY, ROLL_CYCLES, type RollCycle, type RollCycleName, sequenceBits } from './roll-cycles.js';

const SUFFIX = '.cq4';
const LAST_CYCLE = 0x7fff_ffff;
const LAST_NAMEABLE_TIME = Date.UTC(9999, 11, 1);
/** Where each part of a pattern lies in an ISO timestamp. */
const ISO_PARTS: Record<string, [number, number]> = {
  yyyy: [0, 4],
  MM: [5, 7],
  dd: [8, 10],
  HH: [11, 13],
  mm: [14, 16],
  ss: [17, 19],
};
const NAME_START = /^(\d{4})(\d\d)(\d\d)(?:-(\d\d)(\d\d)?(\d\d)?)?/;

export function listRollFiles(directory: string): string[] {
  const names = withFile(directory, () => readdirSync(directory));
  // Archives from macOS bring hidden twins of each file.
  return names.filter((name) => name.endsWith(SUFFIX) && !name.startsWith('.'));
}

/** Relates times, cycle numbers, file names and indexes for one queue. */
export class RollSchedule {
  readonly rollCycle: RollCycle;
  readonly sequenceBits: bigint;
  /** What file names count from. Java drops the epoch's time of day here. */
  private readonly nameEpoch: number;

  constructor(
    private readonly directory: string,
    readonly name: RollCycleName,
    private readonly epoch: number,
  ) {
    this.rollCycle = ROLL_CYCLES[name];
    this.sequenceBits = sequenceBits(this.rollCycle);
    this.nameEpoch = epoch % DAY >= 0 ? epoch - (epoch % DAY) : -DAY;
  }

  cycleAt(millis: number): number {
    if (typeof millis !== 'number') throw mismatch('a number of milliseconds from the clock', millis);
    const cycle = Math.floor((millis - this.epoch) / this.rollCycle.lengthMs);
    if (cycle >= 0 && cycle <= LAST_CYCLE && millis <= LAST_NAMEABLE_TIME) return cycle;
    throw new WireError('OUT_OF_RANGE', `the clock gave ${show(millis)}, which is in no cycle of ${this.name}`);
  }

  indexOf(cycle: number, sequence: number): bigint {
    return (BigInt(cycle) << this.sequenceBits) + BigInt(sequence);
  }

  pathOf(cycle: number): string {
    return join(this.directory, this.fileName(cycle));
  }

  /** The cycles that have a file, oldest first. */
  listCycles(): number[] {
    return listRollFiles(this.directory)
      .map((name) => this.cycleOf(name))
      .sort((a, b) => a - b);
  }

  private fileName(cycle: number): string {
    const iso = new Date(cycle * this.rollCycle.lengthMs + this.nameEpoch).toISOString();
    const spell = (part: string, literal?: string): string => literal ?? iso.slice(...ISO_PARTS[part]);
    return this.rollCycle.format.replace(/'([^']*)'|yyyy|MM|dd|HH|mm|ss/g, spell) + SUFFIX;
  }

  private cycleOf(name: string): number {
    const [year, month, ...rest] = (NAME_START.exec(name) ?? []).slice(1).map((part) => Number(part ?? 0));
    const cycle = (Date.UTC(year, month - 1, ...rest) - this.nameEpoch) / this.rollCycle.lengthMs;
    if (Number.isInteger(cycle) && this.fileName(cycle) === name) return cycle;
    // Passing over it could lose messages.
    const reason = `the file's name does not fit the queue's roll cycle, ${this.name}; move it away`;
    throw new WireError('MALFORMED', reason, { file: join(this.directory, name) });
  }
}
