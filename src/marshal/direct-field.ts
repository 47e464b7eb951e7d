// A shortcut that needs no generated code: a scalar field goes straight to and from BINARY's bytes.
// It declines, with nothing changed, whatever is uncommon or wrong, and the field's codec then does it.
import type { Bytes } from '../bytes/bytes.js';
import { ConstantBytes } from '../bytes/constant-bytes.js';
import { getInt64 } from '../bytes/int64.js';
import { INTEGER_RANGES, type NarrowInteger } from '../bytes/ranges.js';
import * as Code from '../wire/binary/codes.js';
import { held, heldInteger, NOT_TAKEN, takeFloat, takeInteger, takeText } from '../wire/binary/decode.js';
import {
  MAX_NUMBER_BYTES,
  MAX_STRING_PREFIX_BYTES,
  putBigInt64,
  putHeldFloat64,
  putHeldInteger,
  putString,
} from '../wire/binary/encode.js';
import { BINARY_LAYOUT } from './generate/binary-layout.js';
import { heldAs } from './generate/scalars.js';
import { type Field, isLeaf, type Type } from './type.js';

const MOST_SAFE = Number.MAX_SAFE_INTEGER;

export class DirectField {
  private readonly name: ConstantBytes;
  private readonly kind: 'bool' | 'text' | 'float64' | 'int64' | 'integer' | 'other' = 'other';
  private readonly least: number = -MOST_SAFE;
  private readonly most: number = MOST_SAFE;
  private readonly enumNames: ReadonlySet<string> | undefined = undefined;

  constructor(field: Field) {
    this.name = new ConstantBytes(BINARY_LAYOUT.constant((writer) => writer.field(field.name)));
    const type = present(field.type);
    const kind = isLeaf(type) ? heldAs(type) : undefined;
    if (type.kind === 'enum') [this.kind, this.enumNames] = ['text', new Set(type.names)];
    else if (kind === 'safeInteger') this.kind = 'integer';
    else if (kind === 'bool' || kind === 'text' || kind === 'float64' || kind === 'int64') this.kind = kind;
    else if (kind !== undefined)
      [this.kind, this.least, this.most] = ['integer', ...INTEGER_RANGES[kind as NarrowInteger]];
  }

  /** Writes the name and the value. */
  tryWrite(bytes: Bytes, value: unknown): boolean {
    const { name } = this;
    if (!this.accepts(value)) return false;
    const size = typeof value === 'string' ? MAX_STRING_PREFIX_BYTES + 3 * value.length : MAX_NUMBER_BYTES;
    if (!bytes.tryReserve(name.length + size)) return false;
    const { data, view } = bytes;
    let at = name.put(view, bytes.writeAt);
    if (typeof value === 'string') {
      at = putString(data, view, at, value);
    } else if (typeof value === 'number') {
      held[0] = value;
      at = this.kind === 'integer' ? putHeldInteger(view, at) : putHeldFloat64(view, at);
    } else if (typeof value === 'bigint') {
      at = putBigInt64(view, at, value);
    } else {
      data[at++] = value ? Code.TRUE : Code.FALSE;
    }
    bytes.writeAt = at;
    return true;
  }

  /** Moves past the name, if it is next. */
  takeName(bytes: Bytes, end: number): boolean {
    const { name } = this;
    const { readAt } = bytes;
    if (readAt + name.length >= end || !name.isAt(bytes.view, readAt)) return false;
    bytes.readAt = readAt + name.length;
    return true;
  }

  /** After `takeName`. Undefined if it declines. */
  takeValue(bytes: Bytes, end: number): unknown {
    const { data, view, readAt: at } = bytes;
    let value: unknown;
    let next = NOT_TAKEN;
    switch (this.kind) {
      case 'text':
        value = takeText(bytes, end);
        if (value === undefined || this.accepts(value)) return value;
        break;
      case 'integer':
        next = takeInteger(view, at, end);
        value = heldInteger();
        break;
      case 'float64':
        next = takeFloat(view, at, end);
        value = held[0];
        break;
      case 'bool':
        if ((data[at] | 1) === Code.TRUE) next = at + 1;
        value = data[at] === Code.TRUE;
        break;
      case 'int64':
        if (data[at] !== Code.INT64 || at + 9 > end) return undefined;
        bytes.readAt = at + 9;
        return getInt64(view, at + 1);
    }
    const isTaken = next !== NOT_TAKEN && this.accepts(value);
    bytes.readAt = isTaken ? next : at;
    return isTaken ? value : undefined;
  }

  private accepts(value: unknown): boolean {
    switch (this.kind) {
      case 'text':
        return typeof value === 'string' && (this.enumNames === undefined || this.enumNames.has(value));
      case 'integer':
        return Number.isInteger(value) && (value as number) >= this.least && (value as number) <= this.most;
      case 'float64':
        return Number.isFinite(value);
      case 'bool':
        return typeof value === 'boolean';
      case 'int64':
        return typeof value === 'bigint' && BigInt.asIntN(64, value) === value;
      default:
        return false;
    }
  }
}

/** The type of a value that is there. A refinement is not stepped over, since it must run. */
function present(type: Type): Type {
  return 'inner' in type && type.kind !== 'checked' ? present(type.inner) : type;
}
