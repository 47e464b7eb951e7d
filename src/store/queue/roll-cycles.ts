const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const WEEK = 7 * DAY;

/** How long one file lasts, what it is called, and how it is indexed. */
export interface RollCycle {
  /** A Java date pattern, in UTC. */
  readonly format: string;
  readonly lengthMs: number;
  /** The entries in each index array. A file holds at most `indexCount² × indexSpacing` messages. */
  readonly indexCount: number;
  /** The messages from one index entry to the next. */
  readonly indexSpacing: number;
  /** When cycle 0 starts unless the queue says otherwise, if that is not the start of 1970. */
  readonly defaultEpoch?: number;
}

function cycle(format: string, lengthMs: number, indexCount: number, indexSpacing: number): RollCycle {
  return { format, lengthMs, indexCount, indexSpacing };
}

/** The constants of Java's roll cycles. */
export const ROLL_CYCLES = {
  FIVE_MINUTELY: cycle("yyyyMMdd-HHmm'V'", 5 * MINUTE, 2048, 256),
  TEN_MINUTELY: cycle("yyyyMMdd-HHmm'X'", 10 * MINUTE, 2048, 256),
  TWENTY_MINUTELY: cycle("yyyyMMdd-HHmm'XX'", 20 * MINUTE, 2048, 256),
  HALF_HOURLY: cycle("yyyyMMdd-HHmm'H'", 30 * MINUTE, 2048, 256),
  FAST_HOURLY: cycle("yyyyMMdd-HH'F'", HOUR, 4096, 256),
  TWO_HOURLY: cycle("yyyyMMdd-HH'II'", 2 * HOUR, 4096, 256),
  FOUR_HOURLY: cycle("yyyyMMdd-HH'IV'", 4 * HOUR, 4096, 256),
  SIX_HOURLY: cycle("yyyyMMdd-HH'VI'", 6 * HOUR, 4096, 256),
  FAST_DAILY: cycle("yyyyMMdd'F'", DAY, 4096, 256),
  WEEKLY: { ...cycle("YYYY'W'ww", WEEK, 4096, 256), defaultEpoch: 3 * DAY } as RollCycle,
  MINUTELY: cycle('yyyyMMdd-HHmm', MINUTE, 2048, 16),
  HOURLY: cycle('yyyyMMdd-HH', HOUR, 4096, 16),
  DAILY: cycle('yyyyMMdd', DAY, 8192, 64),
  LARGE_HOURLY: cycle("yyyyMMdd-HH'L'", HOUR, 8192, 64),
  LARGE_DAILY: cycle("yyyyMMdd'L'", DAY, 32768, 128),
  XLARGE_DAILY: cycle("yyyyMMdd'X'", DAY, 32768, 256),
  HUGE_DAILY: cycle("yyyyMMdd'H'", DAY, 32768, 1024),
  SMALL_DAILY: cycle("yyyyMMdd'S'", DAY, 8192, 8),
  LARGE_HOURLY_SPARSE: cycle("yyyyMMdd-HH'LS'", HOUR, 4096, 1024),
  LARGE_HOURLY_XSPARSE: cycle("yyyyMMdd-HH'LX'", HOUR, 2048, 2 ** 20),
  HUGE_DAILY_XSPARSE: cycle("yyyyMMdd'HX'", DAY, 16384, 2 ** 20),
  TEST_SECONDLY: cycle("yyyyMMdd-HHmmss'T'", SECOND, 32768, 4),
  TEST4_SECONDLY: cycle("yyyyMMdd-HHmmss'T4'", SECOND, 32, 4),
  TEST_HOURLY: cycle("yyyyMMdd-HH'T'", HOUR, 16, 4),
  TEST_DAILY: cycle("yyyyMMdd'T1'", DAY, 8, 1),
  TEST2_DAILY: cycle("yyyyMMdd'T2'", DAY, 16, 2),
  TEST4_DAILY: cycle("yyyyMMdd'T4'", DAY, 32, 4),
  TEST8_DAILY: cycle("yyyyMMdd'T8'", DAY, 128, 8),
} as const;

export type RollCycleName = keyof typeof ROLL_CYCLES;

/** How many low bits of an index hold the sequence number; the cycle is above them. */
export function sequenceBits({ indexCount, indexSpacing }: Pick<RollCycle, 'indexCount' | 'indexSpacing'>): bigint {
  return BigInt(Math.max(32, 2 * Math.log2(indexCount) + Math.log2(indexSpacing)));
}
