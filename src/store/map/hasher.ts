// XXH64 with a seed of zero, and the entry checksum that is built on it.
//
// V8 compiles BigInt arithmetic that ends in a BigUint64Array to plain 64-bit instructions, and that is over three
// times as fast as a call to xxhash-wasm. It needs aligned words, so the input is copied first.

const PRIME_1 = 0x9e37_79b1_85eb_ca87n;
const PRIME_2 = 0xc2b2_ae3d_27d4_eb4fn;
const PRIME_3 = 0x1656_67b1_9e37_79f9n;
const PRIME_4 = 0x85eb_ca77_c2b2_ae63n;
const PRIME_5 = 0x27d4_eb2f_1656_67c5n;
const CHECKSUM_FACTOR = 0x9ae1_6a3b_2f90_404fn;
const STRIPE_BYTES = 32;
/** Beyond this, making a view to copy from costs less than a loop. */
const LONGEST_LOOP_BYTES = 160;

/** Room before the copy, where a reader may put a length. */
export const LEAD_BYTES = 8;

/** 64-bit variables: four lanes, the hash, two temporaries, and a number that came as 32 bits. */
const cells = new BigUint64Array(8);
const halves = new Int32Array(cells.buffer);
const HASH = 4;
const FIRST = 5;
const SECOND = 6;
const SMALL = 7;

/** Bytes, with both of their views. */
export interface Memory {
  readonly data: Uint8Array;
  readonly view: DataView;
}

/** A private copy of some bytes, and its hash. */
export class Hasher {
  /** The copy starts at `LEAD_BYTES`. */
  data = new Uint8Array(256);
  view = new DataView(this.data.buffer);
  low = 0;
  high = 0;
  private words = new BigUint64Array(this.data.buffer);
  private ints = new Int32Array(this.data.buffer);
  private length = 0;

  /** @param isSigned whether to widen the last four-byte word with its sign, which is not XXH64's way */
  constructor(private readonly isSigned = false) {}

  copy({ data, view }: Memory, start: number, length: number): this {
    if (LEAD_BYTES + length > this.data.length) this.grow(LEAD_BYTES + length);
    this.length = length;
    if (length > LONGEST_LOOP_BYTES) {
      this.data.set(data.subarray(start, start + length), LEAD_BYTES);
      return this;
    }
    const { ints, data: own } = this;
    let at = 0;
    for (; at + 4 <= length; at += 4) ints[(LEAD_BYTES + at) >> 2] = view.getInt32(start + at, true);
    for (; at < length; at++) own[LEAD_BYTES + at] = data[start + at];
    return this;
  }

  /** Sets `low` and `high` from the copy. */
  hash(): this {
    const { words, ints, data, length } = this;
    const end = LEAD_BYTES + length;
    let at = LEAD_BYTES;
    if (length < STRIPE_BYTES) {
      cells[HASH] = PRIME_5;
    } else {
      at += length - (length % STRIPE_BYTES);
      mixStripes(words, at >> 3);
    }
    halves[2 * SMALL] = length;
    cells[HASH] += cells[SMALL];
    for (; at + 8 <= end; at += 8) {
      cells[FIRST] = words[at >> 3] * PRIME_2;
      cells[HASH] ^= ((cells[FIRST] << 31n) | (cells[FIRST] >> 33n)) * PRIME_1;
      cells[HASH] = ((cells[HASH] << 27n) | (cells[HASH] >> 37n)) * PRIME_1 + PRIME_4;
    }
    if (at + 4 <= end) {
      halves[2 * SMALL] = ints[at >> 2];
      if (this.isSigned) halves[2 * SMALL + 1] = ints[at >> 2] >> 31;
      cells[HASH] ^= cells[SMALL] * PRIME_1;
      halves[2 * SMALL + 1] = 0;
      cells[HASH] = ((cells[HASH] << 23n) | (cells[HASH] >> 41n)) * PRIME_2 + PRIME_3;
      at += 4;
    }
    for (; at < end; at++) {
      halves[2 * SMALL] = data[at];
      cells[HASH] ^= cells[SMALL] * PRIME_5;
      cells[HASH] = ((cells[HASH] << 11n) | (cells[HASH] >> 53n)) * PRIME_1;
    }
    cells[HASH] = (cells[HASH] ^ (cells[HASH] >> 33n)) * PRIME_2;
    cells[HASH] = (cells[HASH] ^ (cells[HASH] >> 29n)) * PRIME_3;
    cells[HASH] ^= cells[HASH] >> 32n;
    words[0] = cells[HASH];
    this.low = halves[2 * HASH];
    this.high = halves[2 * HASH + 1];
    return this;
  }

  /** The checksum of an entry with this hashed key, in which the copy is all from the key's end to the value's. */
  checksum(key: Hasher): number {
    if (this.length === 0) return key.low ^ key.high;
    this.hash();
    halves[2 * SMALL] = key.length;
    cells[0] = CHECKSUM_FACTOR + cells[SMALL] + cells[SMALL];
    cells[1] = key.words[0] + CHECKSUM_FACTOR;
    cells[FIRST] = ((cells[HASH] >> 37n) | (cells[HASH] << 27n)) * cells[0] + cells[1];
    cells[SECOND] = (((cells[1] >> 25n) | (cells[1] << 39n)) + cells[HASH]) * cells[0];
    cells[HASH] = (cells[FIRST] ^ cells[SECOND]) * cells[0];
    cells[HASH] = (cells[SECOND] ^ cells[HASH] ^ (cells[HASH] >> 47n)) * cells[0];
    cells[HASH] = (cells[HASH] ^ (cells[HASH] >> 47n)) * cells[0];
    return halves[2 * HASH] ^ halves[2 * HASH + 1];
  }

  private grow(needed: number): void {
    const buffer = new ArrayBuffer(Math.ceil((needed * 1.5) / 8) * 8);
    this.data = new Uint8Array(buffer);
    this.view = new DataView(buffer);
    this.words = new BigUint64Array(buffer);
    this.ints = new Int32Array(buffer);
  }
}

function mixStripes(words: BigUint64Array, end: number): void {
  cells[0] = PRIME_1 + PRIME_2;
  cells[1] = PRIME_2;
  cells[2] = 0n;
  cells[3] = -PRIME_1;
  for (let word = LEAD_BYTES >> 3, lane = 0; word < end; word++, lane = (lane + 1) & 3) {
    cells[lane] += words[word] * PRIME_2;
    cells[lane] = ((cells[lane] << 31n) | (cells[lane] >> 33n)) * PRIME_1;
  }
  cells[HASH] = (cells[0] << 1n) | (cells[0] >> 63n);
  cells[HASH] += (cells[1] << 7n) | (cells[1] >> 57n);
  cells[HASH] += (cells[2] << 12n) | (cells[2] >> 52n);
  cells[HASH] += (cells[3] << 18n) | (cells[3] >> 46n);
  for (let lane = 0; lane < 4; lane++) {
    cells[lane] *= PRIME_2;
    cells[HASH] ^= ((cells[lane] << 31n) | (cells[lane] >> 33n)) * PRIME_1;
    cells[HASH] = cells[HASH] * PRIME_1 + PRIME_4;
  }
}
