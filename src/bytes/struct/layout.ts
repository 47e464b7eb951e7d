// Works out where each field of a struct lies, and refuses a layout that cannot be right.

import { CACHE_LINE_BYTES, roundUp } from '../alignment.js';
import { checkBetween, checkOptions } from '../arguments.js';
import { checkBoolean } from '../ranges.js';
import { type ByteOrder, type FixedWidth, isLittleEndian } from '../widths.js';
import { show, WireError, within } from '../wire-error.js';
import { type FieldType, SCALAR_WIDTHS, type ScalarType, SIZED_WIDTHS, type StructShape } from './field-types.js';

export interface StructOptions {
  /** What a record's start and size are multiples of. The default is the largest alignment of a field. */
  readonly align?: number;
  /** Puts each field straight after the one before, and lets an explicit offset be anywhere. */
  readonly packed?: boolean;
  /** Unused bytes after the last field. */
  readonly padding?: number;
  /** Pads each record to a multiple of 64 bytes. */
  readonly cacheLinePadding?: boolean;
  /** Of the numbers in memory. On a wire they are always little-endian. */
  readonly byteOrder?: ByteOrder;
  /** Gives messages the form of Java's `SelfDescribingTriviallyCopyable`, and puts the widest fields first. */
  readonly selfDescribing?: boolean;
}

export interface Field {
  readonly name: string;
  readonly type: FieldType;
  readonly width: FixedWidth;
  readonly offset: number;
}

export interface Layout {
  readonly typeName: string;
  /** In the order in which they were declared. */
  readonly fields: readonly Field[];
  readonly byName: ReadonlyMap<string, Field>;
  /** Where the last field ends. */
  readonly end: number;
  readonly size: number;
  readonly align: number;
  readonly byteOrder: ByteOrder;
  readonly isSelfDescribing: boolean;
}

type Unplaced = Omit<Field, 'offset'> & { readonly offset: number | undefined };

const LARGEST_RECORD = 2 ** 28;
const OPTIONS = ['align', 'packed', 'padding', 'cacheLinePadding', 'byteOrder', 'selfDescribing'];

export function refusal(reason: string, field?: string): unknown {
  return within(new WireError('INVALID_SCHEMA', reason), field);
}

export function isScalar({ type }: Pick<Field, 'type'>): boolean {
  return Object.hasOwn(SCALAR_WIDTHS, type);
}

export function layOut(typeName: string, shape: StructShape, options: StructOptions): Layout {
  if (typeof typeName !== 'string' || typeName === '') throw refusal(`${show(typeName)} is not a type name`);
  if (typeof shape !== 'object' || shape === null || Object.keys(shape).length === 0) {
    throw refusal(`${typeName} needs an object of fields`);
  }
  checkOptions(options, OPTIONS);
  const { packed = false, padding = 0, cacheLinePadding = false, byteOrder = 'LE', selfDescribing = false } = options;
  for (const flag of [packed, cacheLinePadding, selfDescribing]) checkBoolean(flag);
  if (checkBetween('padding', padding, 0, LARGEST_RECORD) > 0 && cacheLinePadding) {
    throw refusal('padding and cacheLinePadding cannot be used together');
  }

  const declared = Object.entries(shape).map(([name, spec]) => describeField(name, spec));
  const byName = place(selfDescribing ? widestFirst(declared) : declared, packed);
  const fields = declared.map(({ name }) => byName.get(name) as Field);
  const end = checkNoOverlap(fields);
  const align = checkAlign(options.align, packed ? 1 : Math.max(...fields.map(alignmentOf)));
  const size = roundUp(end + padding, cacheLinePadding ? Math.max(align, CACHE_LINE_BYTES) : align);
  if (size > LARGEST_RECORD) throw refusal(`a record holds at most ${LARGEST_RECORD} bytes, and this has ${size}`);
  const order = isLittleEndian(byteOrder) ? 'LE' : 'BE';
  return { typeName, fields, byName, end, size, align, byteOrder: order, isSelfDescribing: selfDescribing };
}

/** Fields of one width keep their order. */
export function widestFirst<F extends Pick<Field, 'width'>>(fields: readonly F[]): F[] {
  return fields.toSorted((a, b) => b.width.size - a.width.size);
}

function describeField(name: string, spec: unknown): Unplaced {
  try {
    // An object lists such keys first, wherever they were declared.
    if (/^\d+$/.test(name)) throw refusal('the name of a field cannot be a number');
    const details = typeof spec === 'object' && spec !== null ? spec : { type: spec };
    const { type, offset, length } = details as { type: FieldType; offset?: number; length?: number };
    if (offset !== undefined) checkBetween('the offset', offset, 0, LARGEST_RECORD);
    const width = widthOf(type, length);
    checkOptions(details, isScalar({ type }) ? ['type', 'offset'] : ['type', 'offset', 'length']);
    return { name, type, width, offset };
  } catch (error) {
    throw within(error, name);
  }
}

function widthOf(type: FieldType, length: number | undefined): FixedWidth {
  if (isScalar({ type })) return SCALAR_WIDTHS[type as ScalarType];
  if (type !== 'text' && type !== 'bytes') {
    const types = Object.keys({ ...SCALAR_WIDTHS, ...SIZED_WIDTHS }).join(', ');
    throw refusal(`${show(type)} is not the type of a struct field; the types are ${types}`);
  }
  if (length === undefined) throw refusal(`the field needs a length, as in { type: '${type}', length: 8 }`);
  return SIZED_WIDTHS[type](checkBetween('the length', length, 1, LARGEST_RECORD));
}

/** A number that the processor has is aligned to its width. */
function alignmentOf(field: Pick<Field, 'type' | 'width'>): number {
  const { size } = field.width;
  return isScalar(field) && isPowerOfTwo(size) ? size : 1;
}

/** A field with no offset follows the one before it. */
function place(fields: readonly Unplaced[], isPacked: boolean): Map<string, Field> {
  const placed = new Map<string, Field>();
  let next = 0;
  for (const field of fields) {
    const alignment = isPacked ? 1 : alignmentOf(field);
    const offset = field.offset ?? roundUp(next, alignment);
    if (offset % alignment !== 0) {
      throw refusal(`the offset ${offset} is not aligned to ${alignment} bytes; packed: true allows that`, field.name);
    }
    placed.set(field.name, { ...field, offset });
    next = offset + field.width.size;
  }
  return placed;
}

/** Returns where the last field ends. */
function checkNoOverlap(fields: readonly Field[]): number {
  let last = { name: '', end: 0 };
  for (const { name, offset, width } of fields.toSorted((a, b) => a.offset - b.offset)) {
    if (offset < last.end)
      throw refusal(`the field starts at ${offset}, inside ${last.name}, which ends at ${last.end}`, name);
    last = { name, end: offset + width.size };
  }
  return last.end;
}

function checkAlign(align: number | undefined, least: number): number {
  if (align === undefined) return least;
  if (!isPowerOfTwo(checkBetween('align', align, 1, LARGEST_RECORD)))
    throw refusal(`align must be a power of two, not ${align}`);
  if (align < least)
    throw refusal(`an align of ${align} would misalign a field of ${least} bytes; packed: true allows that`);
  return align;
}

function isPowerOfTwo(value: number): boolean {
  return (value & (value - 1)) === 0;
}
