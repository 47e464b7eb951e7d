// The tag before a value whose type the reader already has.
import { decodeUtf8 } from '../bytes/utf8.js';
import { show, WireError } from '../bytes/wire-error.js';
import { BIG_INTEGER_TAG } from './binary/codes.js';
import { type Codec, registeredCodecs } from './codec.js';
import { isCompression } from './compression.js';
import type { FormatReader, TokenSink } from './format.js';
import { TYPE_LITERAL_TAG } from './java-tags.js';
import { failAt } from './tokens.js';

interface NamedType {
  readonly typeName: string;
  /** The names of the types that extend this one. */
  readonly subtypeNames?: ReadonlySet<string>;
}

/** From this length on, the first four bytes of a RAW tag would be the length of a record of over 500 MB. */
const SHORTEST_DISTINCT_TAG = 3;
const FIRST_PRINTABLE = 0x20;

/** The marks of a union's options, and YAML's own tags. */
const RESERVED = /^(?:Option\d+$|!|<tag:yaml\.org,)/;

/** Refuses a name whose tag already means something to a reader. */
export function checkTypeName(name: unknown): void {
  if (typeof name !== 'string' || name === '')
    throw new WireError('INVALID_SCHEMA', `${show(name)} is not a type name`);
  if (RESERVED.test(name) || isCompression(name) || name === TYPE_LITERAL_TAG || name === BIG_INTEGER_TAG) {
    throw new WireError(
      'INVALID_SCHEMA',
      `${show(name)} cannot name a type, since wires give that tag another meaning`,
    );
  }
}

export function needsTag(name: string): WireError {
  return new WireError('UNSUPPORTED', `CSV has no tags, and without !${name} the value would be read as another type`);
}

/** Writes a tag that `readTags` will see. */
export function writeDistinctTag(sink: TokenSink, typeName: string): void {
  if (sink.isTable) throw needsTag(typeName);
  if (!sink.isSelfDescribing && typeName.length < SHORTEST_DISTINCT_TAG) {
    throw new WireError('UNSUPPORTED', `RAW cannot tell a type name as short as ${show(typeName)} from a length`);
  }
  sink.tag(typeName);
}

/**
 * Returns the codec of the subtype that a tag names. An unknown tag is stepped over, as it may be Java's full class
 * name, and that of any other type is an error.
 */
export function readTags(reader: FormatReader, type: NamedType): Codec | undefined {
  const { typeName, subtypeNames } = type;
  while (isTagNext(reader, type)) {
    const at = reader.position;
    const name = reader.tag();
    const other = name === typeName ? undefined : registeredCodecs.get(name);
    if (other === undefined && subtypeNames?.has(name)) {
      throw failAt(reader, 'TYPE_MISMATCH', `${name} extends ${typeName}, but is not registered with aliases.add`, at);
    }
    if (other === undefined && name !== typeName) reader.changes?.push({ kind: 'tag', at, name });
    if (other === undefined || other.typeName === typeName) continue;
    if (subtypeNames?.has(other.typeName as string)) return other;
    throw failAt(reader, 'TYPE_MISMATCH', `expected ${typeName}, found ${other.typeName}`, at);
  }
  return undefined;
}

/** RAW cannot see a tag, but it can see the name of this type or of a subtype where a length should be. */
function isTagNext(reader: FormatReader, { typeName, subtypeNames }: NamedType): boolean {
  if (reader.isSelfDescribing) return reader.peek() === 'tag';
  const { data, readAt, readRemaining } = reader.bytes;
  const length = data[readAt];
  if (length < SHORTEST_DISTINCT_TAG || length >= readRemaining) return false;
  if (data[readAt + SHORTEST_DISTINCT_TAG] < FIRST_PRINTABLE) return false;
  const name = decodeUtf8(data, readAt + 1, readAt + 1 + length);
  return name === typeName || subtypeNames?.has(name as string) === true;
}
