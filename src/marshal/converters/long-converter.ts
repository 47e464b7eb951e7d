import { durationConverter } from './durations.js';
import { symbolConverter } from './symbols.js';
import { timeConverter } from './times.js';

/** Shows an int64 to people. Binary holds the number, and text formats hold what `format` gives. */
export interface LongConverter {
  format(value: bigint): string;
  /** Throws for text that stands for no value. */
  parse(text: string): bigint;
}

const DIGITS = '0123456789';
const UPPER = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const LOWER = UPPER.toLowerCase();
/** The symbols 1 to 83 of Base85 and of short text, which differ in where they put the zero and the space. */
const INNER_85 = `${DIGITS.slice(1)}:;<=>?@${UPPER}_${LOWER}"#$%&'()*+,-./`;

const asUpperCase = (letters: string): [string, string][] => [...letters].map((it) => [it, it.toUpperCase()]);

/** Java's converters. */
export const LongConverter = {
  nanoTime: timeConverter(1n),
  microTime: timeConverter(1000n),
  milliTime: timeConverter(1_000_000n),
  nanoDuration: durationConverter(1n),
  microDuration: durationConverter(1000n),
  milliDuration: durationConverter(1_000_000n),
  base16: symbolConverter(`${DIGITS}abcdef`),
  base32: symbolConverter(`234567${UPPER}`, [...asUpperCase(LOWER), ['0', 'O'], ['8', 'B']]),
  base64: symbolConverter(`.${UPPER}${LOWER}${DIGITS}_`),
  base85: symbolConverter(`0${INNER_85} `),
  shortText: symbolConverter(` ${INNER_85}0`),
  /** A converter whose digits are these symbols, the first standing for zero. */
  forSymbols: (symbols: string): LongConverter => symbolConverter(symbols),
} as const;
