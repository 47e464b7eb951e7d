import { add, compareAndSwap, load, raise, store } from './atomics.js';
import { RandomAccess } from './random-access.js';
import * as Width from './widths.js';

/**
 * Access that is atomic across workers and processes. Values are little-endian, and must be aligned to their width.
 * A sum that does not fit is an error and changes nothing. Floats are compared by their bits.
 */
export abstract class AtomicAccess extends RandomAccess {
  readVolatileInt8(offset: number): number {
    return load(this, Width.INT8, offset);
  }

  writeVolatileInt8(offset: number, value: number): this {
    return store(this, Width.INT8, offset, value);
  }

  readVolatileInt16(offset: number): number {
    return load(this, Width.INT16, offset);
  }

  writeVolatileInt16(offset: number, value: number): this {
    return store(this, Width.INT16, offset, value);
  }

  readVolatileInt32(offset: number): number {
    return load(this, Width.INT32, offset);
  }

  writeVolatileInt32(offset: number, value: number): this {
    return store(this, Width.INT32, offset, value);
  }

  compareAndSwapInt32(offset: number, expected: number, value: number): boolean {
    return compareAndSwap(this, Width.INT32, offset, expected, value);
  }

  getAndAddInt32(offset: number, delta: number): number {
    return add(this, Width.INT32, offset, delta).before;
  }

  addAndGetInt32(offset: number, delta: number): number {
    return add(this, Width.INT32, offset, delta).after;
  }

  /** Raises the value to this one, unless it is as high already. */
  writeMaxInt32(offset: number, value: number): this {
    return raise(this, Width.INT32, offset, value);
  }

  readVolatileInt64(offset: number): bigint {
    return load(this, Width.INT64, offset);
  }

  writeVolatileInt64(offset: number, value: number | bigint): this {
    return store(this, Width.INT64, offset, value);
  }

  compareAndSwapInt64(offset: number, expected: number | bigint, value: number | bigint): boolean {
    return compareAndSwap(this, Width.INT64, offset, expected, value);
  }

  getAndAddInt64(offset: number, delta: number | bigint): bigint {
    return add(this, Width.INT64, offset, delta).before;
  }

  addAndGetInt64(offset: number, delta: number | bigint): bigint {
    return add(this, Width.INT64, offset, delta).after;
  }

  /** Raises the value to this one, unless it is as high already. */
  writeMaxInt64(offset: number, value: number | bigint): this {
    return raise(this, Width.INT64, offset, value);
  }

  readVolatileFloat32(offset: number): number {
    return load(this, Width.FLOAT32, offset);
  }

  writeVolatileFloat32(offset: number, value: number): this {
    return store(this, Width.FLOAT32, offset, value);
  }

  compareAndSwapFloat32(offset: number, expected: number, value: number): boolean {
    return compareAndSwap(this, Width.FLOAT32, offset, expected, value);
  }

  getAndAddFloat32(offset: number, delta: number): number {
    return add(this, Width.FLOAT32, offset, delta).before;
  }

  addAndGetFloat32(offset: number, delta: number): number {
    return add(this, Width.FLOAT32, offset, delta).after;
  }

  readVolatileFloat64(offset: number): number {
    return load(this, Width.FLOAT64, offset);
  }

  writeVolatileFloat64(offset: number, value: number): this {
    return store(this, Width.FLOAT64, offset, value);
  }

  compareAndSwapFloat64(offset: number, expected: number, value: number): boolean {
    return compareAndSwap(this, Width.FLOAT64, offset, expected, value);
  }

  getAndAddFloat64(offset: number, delta: number): number {
    return add(this, Width.FLOAT64, offset, delta).before;
  }

  addAndGetFloat64(offset: number, delta: number): number {
    return add(this, Width.FLOAT64, offset, delta).after;
  }
}
