import { show, WireError } from '../bytes/wire-error.js';
import { registeredCodecs } from '../wire/codec.js';
import { checkTypeName } from '../wire/type-tags.js';
import { compileSchema } from './compile.js';

/** The types that a tag such as `!Order` may build. Nothing else is ever built from a name found in data. */
export const aliases = {
  /**
   * Registers a class under its type name, and under any further names that data may use for it,
   * such as a Java class's full name. A later registration of a name replaces an earlier one.
   */
  add(type: abstract new (...args: never[]) => object, ...otherNames: string[]): void {
    const codec = compileSchema(type);
    if (codec.typeName === undefined) throw new WireError('INVALID_USE', 'only a Marshallable class has an alias');
    for (const name of otherNames) {
      if (typeof name !== 'string')
        throw new WireError('INVALID_USE', `${show(name)} is not a name; add one class a call`);
      checkTypeName(name);
    }
    for (const name of [codec.typeName, ...otherNames]) registeredCodecs.set(name, codec);
  },
};
