// Turns a schema and the form that a header names into the code that writes and reads it.
import { checkSynchronous } from '../../bytes/arguments.js';
import type { Bytes } from '../../bytes/bytes.js';
import { decodeUtf8, putCesu8 } from '../../bytes/utf8.js';
import { mismatch, show, WireError, within } from '../../bytes/wire-error.js';
import { packerOfClass } from '../../marshal/bytes-in-binary/packers.js';
import { leafCodec } from '../../marshal/leaf-codecs.js';
import { entriesOf, heldMap } from '../../marshal/map-codec.js';
import { checkList, toSet } from '../../marshal/sequence-codecs.js';
import { classTypeOf, isLeaf, type LeafType, type RecordType, type Type } from '../../marshal/type.js';
import type { Scalar } from '../../wire/format.js';
import type { DeclaredKind, Found } from '../../wire/scalars/read-scalar.js';
import type { ItemForm, ScalarKind } from './forms.js';

/** Writes a key or value as all of the bytes, and reads it from all of them. */
export interface Encoder {
  write(bytes: Bytes, value: unknown): void;
  read(bytes: Bytes, using?: unknown): unknown;
}

type LeafKind = ScalarKind | 'bytes';

interface LeafLayout {
  readonly stored: DeclaredKind;
  readonly found: Found['kind'];
  write(bytes: Bytes, value: never): unknown;
  read(bytes: Bytes): Scalar;
}

/** Java's own NaN. A key must have one spelling. */
const NAN_BITS = 0x7ff8_0000_0000_0000n;
const YES = 0x59;

const LEAVES: Record<LeafKind, LeafLayout> = {
  string: {
    stored: 'text',
    found: 'text',
    write: (bytes, text) => bytes.writeUtf8(text),
    read: (bytes) => bytes.readUtf8(),
  },
  int32: {
    stored: 'int32',
    found: 'integer',
    write: (bytes, it) => bytes.writeInt32(it),
    read: (bytes) => bytes.readInt32(),
  },
  int64: {
    stored: 'int64',
    found: 'integer',
    write: (bytes, it) => bytes.writeInt64(it),
    read: (bytes) => bytes.readInt64(),
  },
  double: {
    stored: 'float64',
    found: 'float',
    write: (bytes, it) => (Number.isNaN(it) ? bytes.writeInt64(NAN_BITS) : bytes.writeFloat64(it)),
    read: (bytes) => bytes.readFloat64(),
  },
  boolean: {
    stored: 'bool',
    found: 'bool',
    write: (bytes, it) => bytes.put(it ? YES : 0),
    read: (bytes) => bytes.readUint8() !== 0,
  },
  bytes: {
    stored: 'bytes',
    found: 'bytes',
    write: (bytes, data) => bytes.write(data),
    read: (bytes) => bytes.read(bytes.readRemaining),
  },
};

/** As a whole key or value, a string has no length of its own. */
const WHOLE_STRING: LeafLayout = {
  ...LEAVES.string,
  write(bytes, text: string) {
    const at = bytes.claim(3 * text.length);
    bytes.writeAt = putCesu8(bytes.data, at, text);
  },
  read(bytes) {
    const text = decodeUtf8(bytes.data, bytes.readAt, bytes.readLimit);
    if (text === undefined) throw bytes.malformed('the text is not valid UTF-8');
    bytes.readAt = bytes.readLimit;
    return text;
  },
};

export function leafKindOf(type: Type): LeafKind | undefined {
  const stored = isLeaf(type) ? leafCodec(type).stored : undefined;
  return (Object.keys(LEAVES) as LeafKind[]).find((kind) => LEAVES[kind].stored === stored);
}

/** The type without the wrappers that leave its stored form as it is. */
export function storedTypeOf(type: Type): Type {
  if (type.kind === 'mapped') return storedTypeOf(type.stored);
  return type.kind === 'checked' || type.kind === 'default' || type.kind === 'renamed'
    ? storedTypeOf(type.inner)
    : type;
}

/** What a form is read as when no schema is given. Undefined if it needs one. */
export function plainTypeOf(form: ItemForm | { kind: 'bytes' }): Type | undefined {
  switch (form.kind) {
    case 'packed':
      return undefined;
    case 'list':
    case 'set': {
      const item = plainTypeOf(form.item);
      return item && { kind: 'list', heldAs: form.kind === 'list' ? 'Array' : 'Set', item };
    }
    case 'map': {
      const [key, value] = [plainTypeOf(form.key), plainTypeOf(form.value)];
      return key && value && { kind: 'map', heldAs: 'Map', key, value, requiredKeys: [] };
    }
    default:
      return { kind: 'scalar', scalar: LEAVES[form.kind].stored };
  }
}

interface Matching {
  /** Whether the type may stand for the Java class of this name. */
  isClass(type: RecordType, className: string): boolean;
  /** Whether the form is all of a key or value, and not an item. */
  readonly isWhole: boolean;
  /** Whether the form is a key, which only the very fields that wrote it can find. */
  readonly isKey?: boolean;
}

/** For the forms of Java's own marshallers. Undefined if the type does not fit the form. */
export function javaEncoder(form: ItemForm | { kind: 'bytes' }, type: Type, matching: Matching): Encoder | undefined {
  if (storedTypeOf(type) !== type) return wrappedEncoder(form, type, matching);
  const inner = { ...matching, isWhole: false };
  switch (form.kind) {
    case 'packed':
      return type.kind === 'record' && matching.isClass(type, form.className)
        ? packedEncoder(type, matching)
        : undefined;
    case 'list':
    case 'set': {
      if (type.kind !== 'list' || (type.heldAs === 'Set') !== (form.kind === 'set')) return undefined;
      const item = javaEncoder(form.item, type.item, inner);
      return (
        item && {
          write: (bytes, value) => writeItems(bytes, [...checkList(type, value)], (it) => item.write(bytes, it)),
          read(bytes) {
            const items = readItems(bytes, () => item.read(bytes));
            return type.heldAs === 'Set' ? toSet(items) : items;
          },
        }
      );
    }
    case 'map': {
      if (type.kind !== 'map') return undefined;
      const [key, item] = [javaEncoder(form.key, type.key, inner), javaEncoder(form.value, type.value, inner)];
      if (key === undefined || item === undefined) return undefined;
      return {
        write: (bytes, value) =>
          writeItems(bytes, [...entriesOf(type, value)], ([name, it]) => {
            key.write(bytes, name);
            item.write(bytes, it);
          }),
        read: (bytes) => heldMap(type, toMap(readItems(bytes, () => [key.read(bytes), item.read(bytes)] as const))),
      };
    }
    default: {
      const layout = form.kind === 'string' && matching.isWhole ? WHOLE_STRING : LEAVES[form.kind];
      return leafKindOf(type) === form.kind ? leafEncoder(type as LeafType, layout) : undefined;
    }
  }
}

function wrappedEncoder(form: ItemForm | { kind: 'bytes' }, type: Type, matching: Matching): Encoder | undefined {
  const inner = javaEncoder(form, type.kind === 'mapped' ? type.stored : (type as { inner: Type }).inner, matching);
  if (inner === undefined) return undefined;
  if (type.kind === 'checked')
    return { write: inner.write, read: (bytes, using) => type.check(inner.read(bytes, using)) };
  if (type.kind !== 'mapped') return inner;
  return {
    write: (bytes, value) => inner.write(bytes, type.encode(value)),
    read: (bytes) => type.decode(inner.read(bytes)),
  };
}

function leafEncoder(type: LeafType, layout: LeafLayout): Encoder {
  const { check, coerce } = leafCodec(type);
  const found = { kind: layout.found, source: undefined };
  return {
    write: (bytes, value) => void layout.write(bytes, check(value) as never),
    read: (bytes) => coerce(layout.read(bytes), found),
  };
}

function packedEncoder(type: RecordType, { isWhole, isKey }: Matching): Encoder {
  const packer = packerOfClass(type);
  const name = type.class?.typeName;
  const checkExcess = (): void => {
    if (type.others !== 'skip')
      throw new WireError('TYPE_MISMATCH', `the bytes hold more than ${name ?? 'the schema'} does`);
  };
  const otherFields = (): WireError =>
    new WireError(
      'TYPE_MISMATCH',
      `the map's keys have other fields than ${name ?? 'the schema'}; the class of a key cannot change`,
    );
  function readKey(bytes: Bytes): unknown {
    let key: unknown;
    try {
      key = packer.take(bytes, 0);
    } catch (error) {
      // Fields that do not line up run past the end, or meet a length that is none.
      throw error instanceof WireError && /^(?:TRUNCATED|MALFORMED)$/.test(error.code) ? otherFields() : error;
    }
    if (bytes.readRemaining > 0) throw otherFields();
    return key;
  }
  return {
    write(bytes, value) {
      const own = classTypeOf(value)?.class.typeName;
      if (typeof value !== 'object' || value === null) throw mismatch(name ?? 'an object', value);
      if (own !== undefined && name !== undefined && own !== name) throw otherClass(name, own);
      packer.put(bytes, value, 0);
    },
    read(bytes, using) {
      if (isKey && isWhole) return readKey(bytes);
      const into = type.class === undefined || classTypeOf(using)?.class.typeName === name ? using : undefined;
      return packer.take(bytes, 0, isWhole ? { into, checkExcess } : undefined);
    },
  };
}

export function otherClass(expected: string, found: string): WireError {
  const advice = `a map keeps subclasses only if it is made with w.asMarshallable(${expected})`;
  return new WireError('TYPE_MISMATCH', `expected ${expected}, found ${found}; ${advice}`);
}

function writeItems<T>(bytes: Bytes, items: readonly T[], write: (item: T) => void): void {
  bytes.writeInt32(items.length);
  items.forEach((item, index) => {
    try {
      write(item);
    } catch (error) {
      throw within(error, index);
    }
  });
}

function readItems<T>(bytes: Bytes, read: () => T): T[] {
  const count = bytes.readInt32();
  // Each item takes at least a byte.
  bytes.require(count);
  return Array.from({ length: count }, (_, index) => {
    try {
      return read();
    } catch (error) {
      throw within(error, index);
    }
  });
}

function toMap(entries: readonly (readonly [unknown, unknown])[]): Map<unknown, unknown> {
  const map = new Map<unknown, unknown>();
  for (const [key, value] of entries) {
    if (map.has(key)) throw new WireError('MALFORMED', `the key ${show(key)} appears twice`);
    map.set(key, value);
  }
  return map;
}

export function customEncoder(marshaller: Encoder): Encoder {
  return {
    write: (bytes, value) => checkSynchronous(marshaller.write(bytes, value)),
    read: (bytes, using) => marshaller.read(bytes, using),
  };
}
