// Where a value keeps a tag that names no registered type.
import { codecOfValue } from '../codec.js';

/** A scalar under a tag that names no registered type, such as `!Side BUY`. It is written back with its tag. */
export class TaggedValue {
  constructor(
    readonly type: string,
    readonly value: unknown,
  ) {}
}

/** Objects and arrays stay plain, so their unregistered tags are kept beside them. */
export const unregisteredTags = new WeakMap<object, string>();

/** The tag that `object()` writes before this value, if any. */
export function typeNameOf(value: unknown): string | undefined {
  if (value instanceof TaggedValue) return value.type;
  return codecOfValue(value)?.typeName ?? unregisteredTags.get(value as object);
}
