import { z } from 'zod';
import { mismatch } from '../bytes/wire-error.js';
import type { ClassOf, ClassOptions, MarshallableClass, Shape } from './class-types.js';
import { defineClass } from './define-class.js';
import { Marshallable } from './marshallable.js';
import type { Class, Fields } from './type.js';
import { copyFieldsTo, copyOfInstance } from './values/copy.js';

export interface DynamicEnumClass<S extends Shape> extends MarshallableClass<{ readonly name: z.ZodString } & S> {
  /** Gives the member of this name the value's fields, or adds a copy as a new member. Returns the member. */
  updateEnum<T>(this: ClassOf<T>, value: NoInfer<T>): T;
  /** The member of this name, if there is one. */
  get<T>(this: ClassOf<T>, name: string): T | undefined;
  /** The members, in the order in which they were added. */
  values<T>(this: ClassOf<T>): T[];
}

/**
 * Returns a class whose instances go on the wire by name alone. It has a `name` before the fields given.
 * Members are never removed, and data adds none by itself.
 */
export function defineDynamicEnum<const S extends Shape>(
  typeName: string,
  shape: S,
  options?: ClassOptions,
): DynamicEnumClass<S> {
  const members = new Map<string, object>();
  const named = Object.defineProperties({ name: z.string() }, Object.getOwnPropertyDescriptors(shape ?? {}));
  const Defined = defineClass(Marshallable as unknown as Class, typeName, named, options, members);
  return Object.assign(Defined, {
    updateEnum(value: Fields): object {
      if (!(value instanceof Defined) || typeof value.name !== 'string') throw mismatch(`a named ${typeName}`, value);
      const member = members.get(value.name) ?? copyOfInstance(value);
      if (members.has(value.name)) copyFieldsTo(value, member);
      members.set(value.name, member);
      return member;
    },
    get: (name: string) => members.get(name),
    values: () => [...members.values()],
  }) as unknown as DynamicEnumClass<S>;
}
