// Lets generated code move a converted long to and from text with no string in between.
import type { LongConverter } from './long-converter.js';

/** Gives exactly what the converter's `format` and `parse` give, in ASCII, or else declines. */
export interface ByteForm {
  /** Whether the text is a date and time, and not symbols. */
  readonly isTime: boolean;
  /** The room that `put` needs, which it does not check. */
  readonly mostBytes: number;
  /** Returns where the text ends, or -1 to leave the value to `format`. */
  put(data: Uint8Array, view: DataView, at: number, value: bigint): number;
  /** Returns undefined to leave the text to `parse`. */
  take(data: Uint8Array, view: DataView, start: number, end: number): bigint | undefined;
}

const forms = new WeakMap<LongConverter, ByteForm | undefined>();

export function byteFormOf(converter: LongConverter): ByteForm | undefined {
  return forms.get(converter);
}

export function withByteForm(form: ByteForm | undefined, converter: LongConverter): LongConverter {
  forms.set(converter, form);
  return converter;
}
