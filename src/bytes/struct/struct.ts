import { checkBetween, checkOffset, checkOptions } from '../arguments.js';
import { Bytes } from '../bytes.js';
import { type BytesStore, checkStore } from '../bytes-store.js';
import { MAX_CAPACITY } from '../random-access.js';
import { located, mismatch, show, WireError, within } from '../wire-error.js';
import type { StructFields, StructShape } from './field-types.js';
import { type Field, type Layout, refusal } from './layout.js';
import type { MessageForm } from './message.js';

export interface ViewOptions {
  /** Where the first record starts. The default is the read position. */
  readonly start?: number;
  /** How many records there are; the store grows to hold them. The default is as many as it holds. */
  readonly count?: number;
}

/** What the constructor and `assign` take. An int64 may be a number within 2^53. */
export type StructInit<S extends StructShape> = {
  readonly [K in keyof S]?: StructFields<S>[K] extends bigint ? bigint | number : StructFields<S>[K];
};

export interface StructClass<S extends StructShape> {
  /** One record in memory of its own. A field that is left out is zero. */
  new (values?: StructInit<S>): Struct<S> & StructFields<S>;
  readonly typeName: string;
  /** The size of a record, padding included. */
  readonly byteLength: number;
  readonly align: number;
  offsetOf(field: keyof S & string): number;
  /** A view of records that lie in a store, at the first of them. */
  view<T>(this: new () => T, bytes: BytesStore, options?: ViewOptions): T;
  /** A view of new records, all zero. */
  allocate<T>(this: new () => T, count: number): T;
}

/** Keyed by a symbol, which leaves every name free for a field. */
const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

/** A flyweight: one object that moves over an array of records, and whose fields are those of the record it is at. */
export abstract class Struct<S extends StructShape = StructShape> {
  readonly #layout: Layout;
  readonly #message: MessageForm;
  #bytes: BytesStore;
  #epoch = 0;
  #start = 0;
  #capacity = 1;
  #index = 0;

  /** @internal */
  constructor(layout: Layout, message: MessageForm) {
    this.#layout = layout;
    this.#message = message;
    this.#bytes = Bytes.elastic(layout.size);
  }

  /** @internal */
  static withLayout<S extends StructShape>(layout: Layout, message: MessageForm): StructClass<S> {
    class Defined extends Struct<S> {
      static readonly typeName = layout.typeName;
      static readonly byteLength = layout.size;
      static readonly align = layout.align;

      constructor(values?: StructInit<S>) {
        super(layout, message);
        if (values !== undefined) this.assign(values);
      }

      static offsetOf(name: string): number {
        return fieldOf(layout, name).offset;
      }

      static view(bytes: BytesStore, options: ViewOptions = {}): Defined {
        const { start, count } = findRecords(layout, checkStore(bytes), options);
        return new this().#show(bytes, start, count);
      }

      static allocate(count: number): Defined {
        const size = layout.size * checkBetween('count', count, 0, Math.floor(MAX_CAPACITY / layout.size));
        // biome-ignore lint/complexity/noThisInStatic: a subclass makes views of its own kind
        return this.view(Bytes.wrap(new Uint8Array(size)));
      }
    }
    Object.defineProperty(Defined, 'name', { value: layout.typeName });
    for (const field of layout.fields) {
      if (field.name in Defined.prototype) throw refusal('a struct view has a member of this name', field.name);
      Object.defineProperty(Defined.prototype, field.name, {
        enumerable: true,
        get(this: Struct): unknown {
          return this.#get(field);
        },
        set(this: Struct, value: unknown): void {
          this.#set(field, value);
        },
      });
    }
    return Defined as unknown as StructClass<S>;
  }

  /** @internal Whether the value is a view of records with this layout. */
  static has(layout: Layout, value: unknown): value is Struct {
    return typeof value === 'object' && value !== null && #layout in value && value.#layout === layout;
  }

  /** How many records the view moves over. */
  get capacity(): number {
    return this.#capacity;
  }

  /** Which record the view is at. */
  get index(): number {
    return this.#index;
  }

  set index(index: number) {
    this.#index = checkBetween('the index', index, 0, this.#capacity - 1);
  }

  /** Where the record starts in its store. */
  get byteOffset(): number {
    return this.#start + this.#index * this.#layout.size;
  }

  /** Moves to the next record. At the last, it stays and returns false. */
  next(): boolean {
    if (this.#index + 1 >= this.#capacity) return false;
    this.#index++;
    return true;
  }

  /** A second view of the same records, at the same one. */
  dup(): this {
    const other = this.#sibling(this.#start, this.#capacity);
    other.#index = this.#index;
    return other;
  }

  /** A view of the records from this one on. */
  slice(count = this.#capacity - this.#index): this {
    return this.#sibling(this.byteOffset, checkBetween('count', count, 0, this.#capacity - this.#index));
  }

  /** Copies this record, but for the padding after its last field, to the record that `target` is at. */
  copyTo(target: Struct<S>): void {
    this.#checkSameType(target);
    target.#bytes.copyFrom(this.#bytes, this.#position(), target.#position(), this.#layout.end);
  }

  /** Copies whole records, from this one on, to where `target` is. They may overlap. */
  copyRange(target: Struct<S>, count: number): void {
    this.#checkSameType(target);
    checkBetween('count', count, 0, Math.min(this.#capacity - this.#index, target.#capacity - target.#index));
    if (count > 0) target.#bytes.copyFrom(this.#bytes, this.#position(), target.#position(), count * this.#layout.size);
  }

  /** Sets several fields. If one value does not fit, none is set. */
  assign(values: StructInit<S>): this {
    if (typeof values !== 'object' || values === null) throw mismatch('an object of fields', values);
    const entries = Object.entries(#layout in values ? values.toObject() : values);
    const changes = entries.map(([name, value]) => ({ field: fieldOf(this.#layout, name), value }));
    for (const { field, value } of changes) {
      try {
        field.width.check(value);
      } catch (error) {
        throw within(error, field.name);
      }
    }
    for (const { field, value } of changes) this.#set(field, value);
    return this;
  }

  /** A copy of the record's fields. */
  toObject(): StructFields<S> {
    return Object.fromEntries(this.#layout.fields.map((field) => [field.name, this.#get(field)])) as StructFields<S>;
  }

  /** For `JSON.stringify`, which would not see fields that are accessors of the class. */
  toJSON(): StructFields<S> {
    return this.toObject();
  }

  /** Writes the record as a message with no wire around it, as Java's `writeMarshallable(bytes)` does. */
  writeTo(target: BytesStore): void {
    this.#message.write(this.#bytes, this.#position(), checkStore(target));
  }

  /** Refills the record from what `writeTo` wrote. */
  readFrom(source: BytesStore): this {
    checkStore(source).attempt(() => this.#message.read(source, this.#bytes, this.#position()));
    return this;
  }

  /** Yields one other view again and again, moved to each record in turn. `toObject` keeps a record's values. */
  *[Symbol.iterator](): IterableIterator<this> {
    const view = this.dup();
    for (let index = 0; index < this.#capacity; index++) {
      view.#index = index;
      yield view;
    }
  }

  /** @internal */
  [INSPECT](_depth: number, options: object, inspect: (value: unknown, options: object) => string): string {
    try {
      return `${this.#layout.typeName} ${inspect(this.toObject(), options)}`;
    } catch (error) {
      return `${this.#layout.typeName} <${(error as Error).message}>`;
    }
  }

  #show(bytes: BytesStore, start: number, capacity: number): this {
    this.#bytes = bytes;
    this.#epoch = bytes.epoch;
    this.#start = start;
    this.#capacity = capacity;
    return this;
  }

  #sibling(start: number, capacity: number): this {
    this.#bytes.checkEpoch(this.#epoch);
    return new (this.constructor as new () => this)().#show(this.#bytes, start, capacity);
  }

  #position(): number {
    this.#bytes.checkEpoch(this.#epoch);
    if (this.#capacity === 0) throw new WireError('OUT_OF_RANGE', 'the view has no records');
    return this.byteOffset;
  }

  #get({ name, width, offset }: Field): unknown {
    try {
      return this.#bytes.readFixedAt(width, this.#position() + offset, this.#layout.byteOrder);
    } catch (error) {
      throw within(located(error, this.#bytes.placeOf(this.byteOffset + offset)), name);
    }
  }

  #set({ name, width, offset }: Field, value: unknown): void {
    try {
      this.#bytes.writeFixedAt(width, this.#position() + offset, value, this.#layout.byteOrder);
    } catch (error) {
      throw within(located(error, this.#bytes.placeOf(this.byteOffset + offset)), name);
    }
  }

  #checkSameType(other: unknown): void {
    if (!Struct.has(this.#layout, other)) throw mismatch(`a view of ${this.#layout.typeName}`, other);
  }
}

function fieldOf({ byName, typeName }: Layout, name: string): Field {
  const field = byName.get(name);
  if (field === undefined) throw new WireError('TYPE_MISMATCH', `${typeName} has no field ${show(name)}`);
  return field;
}

function findRecords(
  { typeName, size, align }: Layout,
  bytes: BytesStore,
  options: ViewOptions,
): Required<ViewOptions> {
  checkOptions(options, ['start', 'count']);
  const { start = bytes.readPosition, count } = options;
  if ((bytes.origin + checkOffset('start', start)) % align !== 0) {
    throw new WireError('INVALID_USE', `a ${typeName} must start at a multiple of ${align}`, bytes.placeOf(start));
  }
  if (count !== undefined) {
    bytes.ensureCapacity(start + size * checkOffset('count', count));
    return { start, count };
  }
  return { start, count: Math.floor(bytes.checkRange(start, Math.max(start, bytes.contentEnd)) / size) };
}
