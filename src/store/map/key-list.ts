import { type Hasher, LEAD_BYTES } from './hasher.js';

/** Each key's int32 hash and uint32 length come before it. */
const PREFIX_BYTES = 8;

/** A set of keys, held outside the JavaScript heap however many there are. */
export class KeyList implements Iterable<Uint8Array> {
  private data = new Uint8Array(4096);
  private view = new DataView(this.data.buffer);
  private end = 0;
  /** The position after each key's prefix, or zero. */
  private table = new Uint32Array(256);
  private count = 0;

  /** Adds the key that has been hashed, unless it is there already. */
  add(key: Hasher, length: number): void {
    if (this.end + PREFIX_BYTES + length > this.data.length) this.growData(PREFIX_BYTES + length);
    if (2 * this.count > this.table.length) this.growTable();
    const { data, view, end } = this;
    const at = end + PREFIX_BYTES;
    view.setInt32(end, key.high, true);
    view.setUint32(end + 4, length, true);
    for (let i = 0; i < length; i++) data[at + i] = key.data[LEAD_BYTES + i];
    if (!this.enter(at)) return;
    this.end = at + length;
    this.count++;
  }

  *[Symbol.iterator](): Iterator<Uint8Array> {
    for (let at = PREFIX_BYTES; at <= this.end; at += this.lengthAt(at) + PREFIX_BYTES) {
      yield this.data.subarray(at, at + this.lengthAt(at));
    }
  }

  private lengthAt(at: number): number {
    return this.view.getUint32(at - 4, true);
  }

  /** False if an equal key is in the table. */
  private enter(at: number): boolean {
    const { table, data, view } = this;
    const size = PREFIX_BYTES + this.lengthAt(at);
    let slot = view.getInt32(at - PREFIX_BYTES, true) & (table.length - 1);
    for (; table[slot] !== 0; slot = (slot + 1) & (table.length - 1)) {
      let same = 0;
      while (same < size && data[table[slot] - PREFIX_BYTES + same] === data[at - PREFIX_BYTES + same]) same++;
      if (same === size) return false;
    }
    table[slot] = at;
    return true;
  }

  private growData(needed: number): void {
    const data = new Uint8Array(2 * (this.end + needed));
    data.set(this.data.subarray(0, this.end));
    this.data = data;
    this.view = new DataView(data.buffer);
  }

  private growTable(): void {
    const old = this.table;
    this.table = new Uint32Array(4 * old.length);
    for (const at of old) if (at !== 0) this.enter(at);
  }
}
