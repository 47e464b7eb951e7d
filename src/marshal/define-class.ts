// Makes Marshallable classes, and describes them.
import { z } from 'zod';
import type * as zod from 'zod/v4/core';
import { checkOptions } from '../bytes/arguments.js';
import { mismatch } from '../bytes/wire-error.js';
import { checkTypeName } from '../wire/type-tags.js';
import type { ClassOptions, Shape } from './class-types.js';
import { compileSchema } from './compile.js';
import { Construction, OWN_CLASSES } from './construction.js';
import { describeFields } from './describe.js';
import { takeOtherFields } from './other-fields.js';
import {
  type Class,
  type ClassFacts,
  type Definition,
  type Field,
  type Fields,
  type Hook,
  type RecordType,
  type Type,
  valueOfField,
  whenMissing,
} from './type.js';
import { zeroFields } from './values/zero-value.js';
import { refusal } from './zod-calls.js';

const HOOKS: readonly Hook[] = ['writeMarshallable', 'readMarshallable', 'writeBytes', 'readBytes', 'unexpectedField'];
const OTHERS: Record<string, RecordType['others']> = { skip: 'skip', refuse: 'refuse', keep: { kind: 'any' } };

/** The key under which a class keeps what `define` or `extend` was told. Subclasses inherit it. */
const DEFINED = Symbol('defined');

interface Defined extends Pick<RecordType, 'fields' | 'others'> {
  readonly definition: Definition;
  readonly parent: Defined | undefined;
}

type AnyClass = Class & { readonly [DEFINED]?: Defined; readonly typeName?: unknown };

/** @param members given for a dynamic enum */
export function defineClass(
  Parent: Class,
  typeName: string,
  shape: Shape,
  options: ClassOptions = {},
  members?: Map<string, object>,
): Class {
  const parent = (Parent as AnyClass)[DEFINED];
  checkDefinition(typeName, shape, options, parent);
  const own = describeFields(shape, parent?.fields);
  const initialiser = { fields: own, copy: (instance: Fields, init: Fields): void => copyFields(instance, own, init) };
  const isBytesInBinary = options.bytesInBinary ?? parent?.definition.isBytesInBinary ?? false;
  const dropsDefaults = options.dropDefaults ?? parent?.definition.dropsDefaults ?? false;
  const defined: Defined = {
    fields: [...(parent?.fields ?? []), ...own],
    others: options.unknownFields === undefined ? (parent?.others ?? 'skip') : OTHERS[options.unknownFields],
    definition: { typeName, isBytesInBinary, dropsDefaults, subtypeNames: new Set(), members, initialiser },
    parent,
  };

  class Child extends Parent {
    static readonly typeName = typeName;
    static readonly [DEFINED] = defined;

    static extend(name: string, more: Shape, moreOptions?: ClassOptions): Class {
      // biome-ignore lint/complexity/noThisInStatic: it is the subclass that is being extended
      return defineClass(this, name, more, moreOptions);
    }

    constructor(init?: object) {
      if (init !== undefined && (typeof init !== 'object' || init === null))
        throw mismatch('an object of fields', init);
      super(init);
      initialiser.copy(this as Fields, (init as Fields | undefined) ?? zeroFields(own));
      // Only the last class in the chain knows all the fields.
      if (defined.others !== 'skip' && init !== undefined && (new.target as AnyClass)[DEFINED] === defined) {
        takeOtherFields(this, init as Fields);
      }
    }
  }
  Object.defineProperty(Child, 'name', { value: typeName });
  OWN_CLASSES.add(Child);
  compileSchema(Child);
  for (let above = parent; above !== undefined; above = above.parent) above.definition.subtypeNames.add(typeName);
  return Child;
}

function checkDefinition(typeName: string, shape: Shape, options: ClassOptions, parent: Defined | undefined): void {
  checkTypeName(typeName);
  if (typeof shape !== 'object' || shape === null || '_zod' in shape) {
    throw refusal(`${typeName} needs an object of fields, such as the .shape of a z.object`);
  }
  checkOptions(options, ['bytesInBinary', 'dropDefaults', 'unknownFields']);
  const { unknownFields = 'skip', ...switches } = options;
  for (const [name, value = false] of Object.entries(switches)) {
    if (typeof value !== 'boolean') throw mismatch(`true or false for ${name}`, value);
  }
  if (!Object.hasOwn(OTHERS, unknownFields)) throw mismatch('skip, keep or refuse for unknownFields', unknownFields);
  if (parent?.definition.members !== undefined) throw refusal('a dynamic enum cannot be extended');
  for (let above = parent; above !== undefined; above = above.parent) {
    if (above.definition.typeName === typeName) throw refusal(`${typeName} cannot extend a type of the same name`);
  }
}

/** A required field that was left out stays undefined, and writing reports it. */
function copyFields(instance: Fields, fields: readonly Field[], init: Fields): void {
  for (const { name, type } of fields) {
    const given = valueOfField(init, name);
    instance[name] = given === undefined ? whenMissing(type)?.() : given;
  }
}

/** @param root Marshallable itself, which stands for any registered class */
export function describeClass(target: Class, root: Class): Type {
  if (target === root) return { kind: 'tagged', base: root };
  const isOwn = (hook: Hook): boolean => target.prototype[hook] !== root.prototype[hook];
  const overrides = Object.fromEntries(HOOKS.map((hook) => [hook, isOwn(hook)])) as ClassFacts['overrides'];
  const { fields, others, definition } = (target as AnyClass)[DEFINED] ?? undeclared(target, overrides);
  const isRenamed = Object.hasOwn(target, 'typeName') && (target as AnyClass).typeName !== definition.typeName;
  if (isRenamed) throw refusal(`to give a subclass of ${definition.typeName} a name, use extend`);
  return {
    kind: 'record',
    fields,
    others,
    class: { ...definition, target, overrides, construction: new Construction(target, root, fields) },
  };
}

/** A class that extends Marshallable with no `define` has no fields but those that it writes by hand. */
function undeclared(target: AnyClass, overrides: ClassFacts['overrides']): Defined {
  const { name } = target;
  if (!overrides.writeMarshallable || !overrides.readMarshallable) {
    throw refusal(`${name} must extend Marshallable.define(…), or have writeMarshallable and readMarshallable`);
  }
  const typeName = String(Object.hasOwn(target, 'typeName') ? target.typeName : name);
  // An anonymous class can still be written where it needs no tag.
  if (typeName !== '') checkTypeName(typeName);
  for (let above = Object.getPrototypeOf(target); above !== null; above = Object.getPrototypeOf(above)) {
    subtypeNamesOf(above).add(typeName);
  }
  const definition = {
    typeName,
    isBytesInBinary: overrides.writeBytes && overrides.readBytes,
    dropsDefaults: false,
    subtypeNames: subtypeNamesOf(target),
    initialiser: { fields: [], copy: () => undefined },
  };
  return { fields: [], others: 'skip', definition, parent: undefined };
}

const undeclaredSubtypes = new WeakMap<object, Set<string>>();

function subtypeNamesOf(target: object): Set<string> {
  const names = undeclaredSubtypes.get(target) ?? new Set();
  undeclaredSubtypes.set(target, names);
  return names;
}

const instanceSchemas = new WeakMap<object, zod.$ZodType>();

/** A getter, so that a subclass stands for itself and not for the class that it extends. */
export function internalsOfClass(this: new () => object): unknown {
  const schema = instanceSchemas.get(this) ?? z.instanceof(this);
  instanceSchemas.set(this, schema);
  return schema._zod;
}
