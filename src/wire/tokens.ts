// Steps over the format core that value calls, codecs and copying share.
import { show, WireError, type WireErrorCode } from '../bytes/wire-error.js';
import type { Change, Container, FormatReader, MappingStyle, Token, TokenSink } from './format.js';
import { isWidthTag } from './java-tags.js';
import { settings, tooDeep } from './settings.js';

const TOKEN_NAMES: Record<Token, string> = {
  end: 'nothing',
  field: 'a field name',
  scalar: 'a scalar',
  tag: 'a type tag',
  opaque: 'raw bytes',
  mapping: 'a mapping',
  sequence: 'a sequence',
};

export function failAt(reader: FormatReader, code: WireErrorCode, reason: string, at = reader.position): WireError {
  return new WireError(code, reason, reader.placeOf(at));
}

/** The error for finding `token`, which `peek` has just returned, in place of `expected`. */
export function unexpected(reader: FormatReader, expected: string, token: Token): WireError {
  const at = reader.position;
  if (token === 'end') {
    return reader.bytes.readLimit === reader.bytes.readFence || reader.depth > 0
      ? failAt(reader, 'MALFORMED', `expected ${expected}, but what holds it ends first`)
      : failAt(reader, 'TRUNCATED', `the input ends early: expected ${expected}`);
  }
  const found = token === 'scalar' ? show(reader.scalar('text')) : TOKEN_NAMES[token];
  return failAt(reader, 'TYPE_MISMATCH', `expected ${expected}, found ${found}`, at);
}

export function peekPastTags(reader: FormatReader): Token {
  let token = reader.peek();
  for (; token === 'tag'; token = reader.peek()) reader.tag();
  return token;
}

/** Like `peekPastTags`, where the value is then read without them. */
export function dropTags(reader: FormatReader): Token {
  let token = reader.peek();
  for (; token === 'tag'; token = reader.peek()) {
    const at = reader.position;
    const name = reader.tag();
    // A width, or one of YAML's own tags such as !!set, says only what the schema does.
    if (!isWidthTag(name) && name[0] !== '!') reader.changes?.push({ kind: 'tag', at, name });
  }
  return token;
}

/** Steps over the value of a field that the result will lack. */
export function dropValue(reader: FormatReader, name?: string): void {
  reader.changes?.push({ kind: 'field', at: reader.position, name });
  skipValue(reader);
}

/** Notes whatever is left of a container, just before it is left. */
export function dropRest(reader: FormatReader): void {
  const { changes } = reader;
  if (changes === undefined) return;
  for (let token = reader.peek(); token !== 'end'; token = reader.peek()) {
    if (token === 'field') {
      dropValue(reader, String(reader.key()));
    } else {
      // What has no name may be plain bytes, which cannot be stepped over.
      changes.push({ kind: 'field', at: reader.position });
      return;
    }
  }
}

export function skipValue(reader: FormatReader): void {
  const token = peekPastTags(reader);
  if (token === 'end' || token === 'field') throw missingValue(reader, token);
  reader.skip();
}

export function missingValue(reader: FormatReader, token: 'end' | 'field'): WireError {
  return token === 'end' ? unexpected(reader, 'a value', token) : failAt(reader, 'MALFORMED', 'a field has no value');
}

/** Consumes a null, if one is next and the format can show it. */
export function takeNull(reader: FormatReader): boolean {
  const start = reader.position;
  const noted = reader.changes?.length;
  if (dropTags(reader) === 'scalar' && reader.scalar('null') === null) return true;
  reader.position = start;
  reader.changes?.splice(noted as number);
  return false;
}

/** Consumes an empty cell of a CSV, the one null that has a spelling. */
export function takeEmptyCell(reader: FormatReader): boolean {
  const start = reader.position;
  if (reader.hasNames && takeNull(reader) && reader.source === '') return true;
  reader.position = start;
  return false;
}

/** Steps over any type tag and into the container. Returns the handle for `reader.leave`. */
export function enter(reader: FormatReader, container: Container): number {
  const token = dropTags(reader);
  const isBareFields = token === 'field' && container === 'mapping' && reader.depth === 0;
  if (!isBareFields && !reader.canEnter(token, container)) throw unexpected(reader, TOKEN_NAMES[container], token);
  if (reader.depth >= settings.maxDepth) throw tooDeep().locate(reader.placeOf(reader.position));
  return reader.enter();
}

export function begin(writer: TokenSink, container: Container, style?: MappingStyle): number {
  if (writer.depth >= settings.maxDepth) throw tooDeep();
  return writer.begin(container, style);
}

/** Whether another entry of a mapping is next. */
export function hasEntry(reader: FormatReader): boolean {
  const token = reader.peek();
  if (token === 'field' || token === 'opaque') return true;
  if (token === 'end') return false;
  throw failAt(reader, 'MALFORMED', `expected a field name, found ${TOKEN_NAMES[token]}`);
}

/** Makes `read` give one object for a YAML anchor and its aliases. A refill is never shared. */
export function sharing<T>(read: (reader: FormatReader, into?: T) => T): (reader: FormatReader, into?: T) => T {
  return (reader, into) => {
    const shared = into === undefined ? reader.shared() : undefined;
    if (shared === undefined) return read(reader, into);
    const known = shared.get(read) as { value: T; changes: readonly Change[] } | undefined;
    if (known !== undefined) {
      skipValue(reader);
      // The first reading may have been for an option that a union passed over.
      for (const change of known.changes) reader.changes?.push(change);
      return known.value;
    }
    const noted = reader.changes?.length;
    const value = read(reader);
    shared.set(read, { value, changes: reader.changes?.slice(noted) ?? [] });
    return value;
  };
}
