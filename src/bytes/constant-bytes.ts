/** A few bytes that are written or looked for again and again, four at a time. Callers see to the bounds. */
export class ConstantBytes {
  readonly length: number;
  private readonly data: Uint8Array;
  private readonly view: DataView;
  /** These two overlap, and cover up to eight bytes. */
  private readonly first: number;
  private readonly last: number;

  constructor(data: Uint8Array) {
    this.length = data.length;
    this.data = data;
    this.view = new DataView(data.buffer, data.byteOffset, data.length);
    this.first = data.length < 4 ? 0 : this.view.getInt32(0, true);
    this.last = data.length < 4 ? 0 : this.view.getInt32(data.length - 4, true);
  }

  /** Returns the position after them. */
  put(view: DataView, at: number): number {
    const { length } = this;
    if (length < 4) {
      for (let i = 0; i < length; i++) view.setUint8(at + i, this.data[i]);
    } else {
      view.setInt32(at, this.first, true);
      for (let i = 4; i < length - 4; i += 4) view.setInt32(at + i, this.view.getInt32(i, true), true);
      view.setInt32(at + length - 4, this.last, true);
    }
    return at + length;
  }

  isAt(view: DataView, at: number): boolean {
    const { length } = this;
    if (length < 4) {
      for (let i = 0; i < length; i++) if (view.getUint8(at + i) !== this.data[i]) return false;
      return true;
    }
    for (let i = 4; i < length - 4; i += 4)
      if (view.getInt32(at + i, true) !== this.view.getInt32(i, true)) return false;
    return view.getInt32(at, true) === this.first && view.getInt32(at + length - 4, true) === this.last;
  }
}
