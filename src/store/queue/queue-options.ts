import {
  checkBetween,
  checkCallback,
  checkChoice,
  checkOffset,
  checkOptions,
  LONGEST_TIMER_MS,
} from '../../bytes/arguments.js';
import { checkBoolean } from '../../bytes/ranges.js';
import { show, WireError } from '../../bytes/wire-error.js';
import { LENGTH_MASK } from '../../wire/documents/header.js';
import { systemClock } from './cycle-clock.js';
import { ROLL_CYCLES, type RollCycleName } from './roll-cycles.js';

/** When appended messages are forced to the disk: never, every `syncIntervalMs`, or before each append returns. */
export type QueueSync = 'none' | 'periodic' | 'each';

/** Which files may be deleted, oldest first. With both limits, a file goes if either says so. */
export interface Retention {
  /** How long a file is kept after its cycle has ended. */
  readonly maxAgeMs?: number | undefined;
  /** How much disk space all the roll files may take. */
  readonly maxBytes?: number | undefined;
}

/** A move from one roll file to a later one. Nothing more is added to the previous file. */
export interface Roll {
  readonly cycle: number;
  readonly file: string;
  readonly previousCycle: number;
  readonly previousFile: string;
}

export interface QueueOptions {
  /** How often a new queue starts a new file. An existing queue keeps its own. Default: `FAST_DAILY`. */
  readonly rollCycle?: RollCycleName | undefined;
  /** When a new queue's first cycle starts, in milliseconds since 1970. An hour's worth rolls a day at 01:00 UTC. */
  readonly epoch?: number | undefined;
  /** A new queue's id in message history. With one above 0, method writers record history. Default: 0. */
  readonly sourceId?: number | undefined;
  /** Opens an existing queue for tailers only, and changes no file. */
  readonly readOnly?: boolean | undefined;
  /** The time in milliseconds since 1970, which decides when to roll. Default: `Date.now`. */
  readonly clock?: (() => number) | undefined;
  /** Default: `none`. */
  readonly sync?: QueueSync | undefined;
  /** Default: 1,000. */
  readonly syncIntervalMs?: number | undefined;
  /** Applied at an appender's first message, and whenever it rolls. Without it, nothing is deleted. */
  readonly retention?: Retention | undefined;
  /** Told once of each roll, other processes' too, before this queue's appenders write past it. It is not awaited. */
  readonly onRoll?: ((roll: Roll) => unknown) | undefined;
  /** The largest message that appenders take. Default: a byte under 1 GiB, the format's own limit. */
  readonly maxMessageBytes?: number | undefined;
  /** How long to wait for a lock that a live process holds. Default: 10,000. */
  readonly lockTimeoutMs?: number | undefined;
  /** Promises that every Java writer has this process's PID namespace, so that in a container a dead one is known. */
  readonly sharedPidNamespace?: boolean | undefined;
}

type Optional = 'retention' | 'onRoll';
export type CheckedOptions = Pick<QueueOptions, Optional> & {
  readonly [Name in Exclude<keyof QueueOptions, Optional>]-?: NonNullable<QueueOptions[Name]>;
};

const LARGEST_EPOCH = Date.UTC(9999, 0);

export function checkQueueOptions(options: QueueOptions): CheckedOptions {
  const given = options ?? {};
  const { rollCycle = 'FAST_DAILY', clock = systemClock, retention, onRoll } = given;
  if (!Object.hasOwn(ROLL_CYCLES, rollCycle)) {
    const names = Object.keys(ROLL_CYCLES).join(', ');
    throw new WireError('INVALID_USE', `${show(rollCycle)} is not a roll cycle; use one of ${names}`);
  }
  checkCallback(clock);
  if (onRoll !== undefined) checkCallback(onRoll);
  const checked: CheckedOptions = {
    rollCycle,
    epoch: checkBetween('epoch', given.epoch ?? 0, -LARGEST_EPOCH, LARGEST_EPOCH),
    sourceId: checkBetween('sourceId', given.sourceId ?? 0, 0, 0x7fff_ffff),
    readOnly: checkBoolean(given.readOnly ?? false),
    clock,
    sync: checkChoice('sync', given.sync ?? 'none', ['none', 'periodic', 'each']),
    syncIntervalMs: checkInterval('syncIntervalMs', given.syncIntervalMs ?? 1000),
    retention: retention === undefined ? undefined : checkRetention(retention),
    onRoll,
    maxMessageBytes: checkBetween('maxMessageBytes', given.maxMessageBytes ?? LENGTH_MASK, 1, LENGTH_MASK),
    lockTimeoutMs: checkOffset('lockTimeoutMs', given.lockTimeoutMs ?? 10_000),
    sharedPidNamespace: checkBoolean(given.sharedPidNamespace ?? false),
  };
  checkOptions(options, Object.keys(checked));
  return checked;
}

export function checkInterval(name: string, millis: number): number {
  return checkBetween(name, millis, 1, LONGEST_TIMER_MS);
}

export function checkRetention(retention: Retention): Retention {
  checkOptions(retention, ['maxAgeMs', 'maxBytes']);
  const { maxAgeMs, maxBytes } = retention;
  if (maxAgeMs === undefined && maxBytes === undefined) {
    throw new WireError('INVALID_USE', 'retention needs maxAgeMs, maxBytes or both');
  }
  if (maxAgeMs !== undefined) checkOffset('maxAgeMs', maxAgeMs);
  if (maxBytes !== undefined) checkOffset('maxBytes', maxBytes);
  return { maxAgeMs, maxBytes };
}
