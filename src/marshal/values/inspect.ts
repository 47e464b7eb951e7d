// What console.log shows of an instance.
import { keptFields } from '../other-fields.js';
import { classTypeOf, core, type Fields } from '../type.js';

/** Node's key for an object's own way to be shown. */
export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

/** One for each instance, so that a logger still sees a cycle. */
const standIns = new WeakMap<object, Fields>();

/** A stand-in with each converted number as its text, and with the unknown fields. */
export function inspectable(instance: object): object {
  const type = classTypeOf(instance);
  const shown = standIns.get(instance) ?? createNamed(type?.class.target.name);
  standIns.set(instance, shown);
  for (const name of Object.keys(shown)) delete shown[name];
  Object.defineProperties(shown, Object.getOwnPropertyDescriptors({ ...instance, ...keptFields.get(instance) }));
  for (const field of type?.fields ?? []) {
    const bare = core(field.type);
    try {
      const text = bare.kind === 'converted' ? bare.converter.format(BigInt(shown[field.name] as bigint)) : '';
      if (text !== '') shown[field.name] = { [INSPECT]: () => text };
    } catch {
      // A value that is wrong, or not there, is shown as it is.
    }
  }
  return shown;
}

function createNamed(name: string | undefined): Fields {
  return Object.create(Object.defineProperty(class {}, 'name', { value: name }).prototype);
}
