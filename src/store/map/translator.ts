import { Bytes } from '../../bytes/bytes.js';
import { located, mismatch, WireError } from '../../bytes/wire-error.js';
import type { Encoder } from './encoders.js';
import { Hasher, LEAD_BYTES, type Memory } from './hasher.js';
import type { Side } from './header.js';

/** Turns one side's keys or values into bytes and back, in buffers that it reuses. */
export class Translator {
  /** Whether user code, such as a codec, may be running on those buffers. */
  isBusy = false;
  private readonly output = Bytes.elastic().markAsCopy();
  private readonly input = Bytes.wrap(new Uint8Array());
  private readonly lent = { data: this.input.data, view: this.input.view, origin: 0 };
  private readonly copy = new Hasher();

  constructor(
    private readonly side: Side,
    private readonly encoder: Encoder,
    private readonly constantSize: number | undefined,
    private readonly file: string | undefined,
  ) {}

  /** The result is valid until the next call. */
  encode(value: unknown): Bytes {
    const { output, side, constantSize } = this;
    if (value === undefined) throw mismatch(`a ${side}`, value);
    this.isBusy = true;
    try {
      // As in JavaScript's Map, the two zeros are one key.
      this.encoder.write(output.clear(), side === 'key' && value === 0 ? 0 : value);
    } finally {
      this.isBusy = false;
    }
    if (constantSize === undefined || output.writeAt === constantSize) return output;
    throw new WireError(
      'INVALID_VALUE',
      `each ${side} of this map has ${constantSize} bytes, and this one has ${output.writeAt}`,
    );
  }

  /** @param position where `start` lies in the file */
  decode({ data, view }: Memory, start: number, end: number, position: number | undefined, using?: unknown): unknown {
    const { input, lent } = this;
    lent.data = data;
    lent.view = view;
    lent.origin = (position ?? 0) - start;
    input.rebind(lent, start, end);
    this.isBusy = true;
    try {
      const value = this.encoder.read(input, using);
      // That would pass for a key that is absent.
      if (value === undefined)
        throw new WireError('INVALID_VALUE', `the type reads a stored ${this.side} as undefined`);
      return value;
    } catch (error) {
      throw position === undefined || this.file === undefined
        ? error
        : located(error, { file: this.file, offset: position });
    } finally {
      this.isBusy = false;
      input.release();
    }
  }

  decodeData(data: Uint8Array): unknown {
    const copy = this.copy.copy(asMemory(data), 0, data.length);
    return this.decode(copy, LEAD_BYTES, LEAD_BYTES + data.length, undefined);
  }
}

export function asMemory(data: Uint8Array): Memory & { writeAt: number } {
  return { data, view: new DataView(data.buffer, data.byteOffset, data.length), writeAt: data.length };
}
