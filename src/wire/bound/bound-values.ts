import { checkBetween } from '../../bytes/arguments.js';
import { add, compareAndSwap, load, raise, store, update } from '../../bytes/atomics.js';
import type { Bytes } from '../../bytes/bytes.js';
import { type FixedWidth, INT64 } from '../../bytes/widths.js';
import { located, WireError } from '../../bytes/wire-error.js';

/** @internal Where a bound value lies, for as long as the wire holds what it held then. */
export class Binding {
  constructor(
    private readonly holder: Bytes,
    readonly offset: number,
    private readonly generation = holder.generation,
  ) {}

  get bytes(): Bytes {
    const { holder } = this;
    if (holder.generation === this.generation) return holder;
    holder.checkOpen();
    throw new WireError('CLOSED', 'the bound value is gone: its wire was cleared', holder.placeOf(this.offset));
  }

  /** In the file, or in the whole buffer. */
  get position(): number {
    return this.holder.origin + this.offset;
  }

  further(distance: number): Binding {
    return new Binding(this.holder, this.offset + distance, this.generation);
  }
}

/** A value that lives inside a wire. Every access is volatile, and atomic across workers and processes. */
export class BoundValue<T, Given = T> {
  /** @internal */
  constructor(
    /** @internal */ readonly binding: Binding,
    /** @internal */ protected readonly width: FixedWidth<T>,
  ) {}

  get(): T {
    const { bytes, offset } = this.binding;
    try {
      return load(bytes, this.width, offset);
    } catch (error) {
      throw located(error, bytes.placeOf(offset));
    }
  }

  set(value: Given): void {
    store(this.binding.bytes, this.width, this.binding.offset, value);
  }

  /** Sets the value if it is the expected one, and returns whether it was. */
  compareAndSwap(expected: Given, value: Given): boolean {
    return compareAndSwap(this.binding.bytes, this.width, this.binding.offset, expected, value);
  }
}

/** A sum that does not fit is an error, and changes nothing. */
export class BoundInteger<T, Given = T> extends BoundValue<T, Given> {
  getAndAdd(delta: Given): T {
    return add(this.binding.bytes, this.width, this.binding.offset, delta).before;
  }

  addAndGet(delta: Given): T {
    return add(this.binding.bytes, this.width, this.binding.offset, delta).after;
  }

  /** Raises the value to this one, unless it is as high already. */
  setMax(value: Given): void {
    raise(this.binding.bytes, this.width, this.binding.offset, value);
  }
}

export type BoundInt32 = BoundInteger<number>;
export type BoundInt64 = BoundInteger<bigint, bigint | number>;

export class BoundBoolean extends BoundValue<boolean> {
  /** Compares values and not bytes, since RAW has two bytes for false. */
  override compareAndSwap(expected: boolean, value: boolean): boolean {
    const { width, binding } = this;
    const [from, to] = [width.check(expected), width.check(value)];
    return update(binding.bytes, width, binding.offset, (old) => (old === from ? to : old)).before === from;
  }
}

/** A fixed number of int64s inside a wire. */
export class BoundInt64Array {
  /** A count that is kept beside the values, for their users to raise as they fill them. */
  readonly used: BoundInt64;

  /** @internal */
  constructor(
    /** @internal Of the first value. */ readonly binding: Binding,
    readonly capacity: number,
  ) {
    this.used = new BoundInteger(binding.further(-INT64.size), INT64);
  }

  at(index: number): BoundInt64 {
    checkBetween('the index', index, 0, this.capacity - 1);
    return new BoundInteger(this.binding.further(index * INT64.size), INT64);
  }

  /** Reads each value in turn, used or not. */
  *[Symbol.iterator](): IterableIterator<bigint> {
    for (let index = 0; index < this.capacity; index++) yield this.at(index).get();
  }
}
