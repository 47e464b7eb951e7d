import { mismatch } from '../../bytes/wire-error.js';

/** The number under one key. Each call is atomic across processes, and a key with no value starts from the default. */
export class MapCounter<V> {
  /** @internal */
  constructor(
    /** Applies a change, or none for undefined, and returns the value from before. */
    private readonly update: (change: (value: V) => V | undefined) => V,
    private readonly read: () => V,
    private readonly isInteger: boolean,
  ) {}

  get(): V {
    return this.read();
  }

  set(value: V): void {
    checkValue(value);
    this.update(() => value);
  }

  /** A sum that does not fit is an error, and changes nothing. */
  getAndAdd(delta: V | number): V {
    return this.update((value) => {
      const total = sum(value, delta);
      // Beside a large value a fraction is rounded away, and the sum would pass for an integer.
      if (this.isInteger && Number.isInteger(value) && Number.isInteger(total) && !Number.isInteger(delta))
        throw mismatch('an integer', delta);
      return total;
    });
  }

  addAndGet(delta: V | number): V {
    return sum(this.getAndAdd(delta), delta);
  }

  /** Sets the value if it is the expected one, and returns whether it was. */
  compareAndSwap(expected: V, value: V): boolean {
    checkValue(value);
    const isExpected = (found: V): boolean => Object.is(toBigInt(found), toBigInt(expected));
    return isExpected(this.update((found) => (isExpected(found) ? value : undefined)));
  }
}

/** To `update`, these would mean no change. */
function checkValue(value: unknown): void {
  if (value === undefined || value === null) throw mismatch('a number', value);
}

function toBigInt(value: unknown): unknown {
  return Number.isSafeInteger(value) ? BigInt(value as number) : value;
}

function sum<V>(value: V, given: V | number): V {
  const delta = typeof value === 'bigint' ? toBigInt(given) : given;
  if (typeof delta !== typeof value) throw mismatch(typeof value === 'bigint' ? 'an integer' : 'a number', given);
  return ((value as number) + (delta as number)) as V;
}
