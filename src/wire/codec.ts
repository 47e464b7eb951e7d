// How typed values plug into a wire, which itself knows nothing of schemas.
import { show, WireError } from '../bytes/wire-error.js';
import type { FormatReader, TokenSink } from './format.js';

export interface Codec<T = unknown> {
  /** The tag that `object` writes before the value. */
  readonly typeName?: string | undefined;
  /** The class that this codec builds, if it builds one. */
  readonly target?: object | undefined;
  /** For a type that is passed by name: the codec of its fields. */
  readonly asMarshallable?: Codec<T> | undefined;
  /** Whether it reads a sequence. */
  readonly isList?: boolean;
  /** The value of a field that is not there. Without this, such a field is an error. */
  readonly whenMissing?: (() => T) | undefined;
  write(sink: TokenSink, value: T): void;
  /** Refills and returns `into` where the value is a record of its class, and otherwise returns a new one. */
  read(reader: FormatReader, into?: T): T;
}

/** The key under which a Marshallable class, and its prototype, keep their codec. */
export const CODEC: unique symbol = Symbol.for('chronicle-wire-ts.codec');

/** A zod schema, as far as a wire needs to see it. */
export interface Schema<T = unknown> {
  readonly _zod: { readonly output: T };
}

/** A Marshallable class or a zod schema. */
export type WireSchema = Schema | (abstract new () => object);

export type Infer<S> = S extends abstract new () => infer Instance ? Instance : S extends Schema<infer T> ? T : never;

/** The types that a tag may build, by name. */
export const registeredCodecs = new Map<string, Codec>();

let compile: (schema: unknown) => Codec = (schema) => {
  throw new WireError('INVALID_SCHEMA', `${show(schema)} is not a Marshallable class or a zod schema`);
};

export function setSchemaCompiler(compiler: (schema: unknown) => Codec): void {
  compile = compiler;
}

/** The same type is usually asked for many times in a row. */
const last: { schema: unknown; codec: Codec | undefined } = { schema: Symbol('none'), codec: undefined };

export function codecOf(schema: unknown): Codec {
  if (schema !== last.schema) {
    last.codec = findCodec(schema);
    last.schema = schema;
  }
  return last.codec as Codec;
}

function findCodec(schema: unknown): Codec {
  const codec = (schema as { [CODEC]?: Codec } | undefined)?.[CODEC];
  // A subclass inherits its parent's codec, which would build the parent.
  return codec !== undefined && codec.target === schema ? codec : compile(schema);
}

/** Undefined for a value that is not a Marshallable. */
export function codecOfValue(value: unknown): Codec | undefined {
  return typeof value === 'object' && value !== null ? (value as { [CODEC]?: Codec })[CODEC] : undefined;
}

export function fieldsCodecOf(codec: Codec): Codec {
  return codec.asMarshallable ?? codec;
}
