// What generated writers must know of JSON and of TEXT. What they lack a quick way for, a general writer spells.
import { Bytes } from '../../../bytes/bytes.js';
import type { Codec } from '../../../wire/codec.js';
import type { FormatWriter } from '../../../wire/format.js';
import { JsonWriter } from '../../../wire/json/json-writer.js';
import { spellKey } from '../../../wire/json/type-keys.js';
import { LONGEST_IMPLICIT_KEY, TextWriter } from '../../../wire/text/text-writer.js';
import { putJsonFloat, putTextFloat } from './put-numbers.js';
import { isBareInText, isSimpleInJson, MOST_BYTES_A_UNIT, putJsonString, putTextString } from './put-strings.js';

/** Writes with no bounds check, and returns the position after the value. */
export type Put<T> = (data: Uint8Array, view: DataView, at: number, value: T) => number;

export interface Syntax {
  /** Between a key and its value. */
  readonly colon: string;
  readonly emptyList: string;
  /** Around the text of a converted long. */
  readonly quote: string;
  readonly putString: Put<string>;
  /** For finite values. */
  readonly putFloat: Put<number>;
  /** Whether a converter's symbols can stand between `quote`s as they are. */
  readonly areSimpleSymbols: (data: Uint8Array, start: number, end: number) => boolean;
  /** Whether the key is spelled as the same string would be. */
  readonly isSimpleKey: (key: string) => boolean;
  /** What the general writer gives for one scalar. The bytes last until the next call. */
  readonly spell: (write: Codec['write'], value: unknown) => Uint8Array;
}

export const JSON_SYNTAX: Syntax = {
  colon: ':',
  emptyList: '[]',
  quote: '"',
  putString: putJsonString,
  putFloat: putJsonFloat,
  areSimpleSymbols: isSimpleInJson,
  isSimpleKey: (key) => !key.startsWith('@') || spellKey(key) === JSON.stringify(key),
  spell: speller((bytes) => new JsonWriter(bytes, { isForJava: true }), ''),
};

export const TEXT_SYNTAX: Syntax = {
  colon: ': ',
  emptyList: '[ ]',
  quote: '',
  putString: putTextString,
  putFloat: putTextFloat,
  areSimpleSymbols: isBareInText,
  isSimpleKey: (key) => MOST_BYTES_A_UNIT * (key.length + 1) <= LONGEST_IMPLICIT_KEY,
  spell: speller((bytes) => new TextWriter(bytes, false), '\n'),
};

const MOST_BYTES_KEPT = 1 << 16;

/** @param ending what the writer puts after a value at the top level */
function speller(createWriter: (bytes: Bytes) => FormatWriter, ending: string): Syntax['spell'] {
  let idle: FormatWriter | undefined;
  return (write, value) => {
    // Taken while in use, since a converter may itself write a record, or throw.
    const writer = idle ?? createWriter(Bytes.elastic());
    idle = undefined;
    const { bytes } = writer;
    write(writer, value);
    const spelled = bytes.data.subarray(0, bytes.writeAt - ending.length);
    writer.rollback(0, 0);
    if (spelled.length <= MOST_BYTES_KEPT) idle = writer;
    return spelled;
  };
}
