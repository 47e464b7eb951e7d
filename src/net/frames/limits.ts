import { checkBetween } from '../../bytes/arguments.js';
import { WireError } from '../../bytes/wire-error.js';
import { LENGTH_MASK } from '../../wire/documents/header.js';

export interface SizeOptions {
  /** The largest document, read or written. Default: 16 MiB. */
  readonly maxFrameBytes?: number | undefined;
  /** How much may wait in either direction before back-pressure starts. Default: 256 KiB. */
  readonly highWaterBytes?: number | undefined;
  /** With this much unsent, writing fails. Default: 64 MiB. */
  readonly maxBufferedBytes?: number | undefined;
}

export type SizeLimits = { readonly [Name in keyof SizeOptions]-?: number };

export const SIZE_OPTIONS: readonly string[] = ['maxFrameBytes', 'highWaterBytes', 'maxBufferedBytes'];

/** Leaves room for the channel's own frames. */
export const LEAST_FRAME_LIMIT = 4096;

export function checkSizes(options: SizeOptions): SizeLimits {
  const { maxFrameBytes = 2 ** 24, highWaterBytes = 2 ** 18, maxBufferedBytes = 2 ** 26 } = options;
  return {
    maxFrameBytes: checkBetween('maxFrameBytes', maxFrameBytes, LEAST_FRAME_LIMIT, LENGTH_MASK),
    highWaterBytes: checkBetween('highWaterBytes', highWaterBytes, 1, LENGTH_MASK),
    maxBufferedBytes: checkBetween('maxBufferedBytes', maxBufferedBytes, highWaterBytes, Number.MAX_SAFE_INTEGER),
  };
}

export function frameTooLarge(length: number, limit: number): WireError {
  const reason = `a document has ${length} bytes, and the limit, set by maxFrameBytes, is ${limit}`;
  return new WireError('LIMIT_EXCEEDED', reason);
}
