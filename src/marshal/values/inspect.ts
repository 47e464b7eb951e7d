// What console.log shows of an instance.
import { keptFields } from '../other-fields.js';
import { classTypeOf, core, type Fields } from '../type.js';

/** Node's key for an object's own way to be shown. */
export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

/** The instance itself, or a stand-in with each converted number as its text and with the unknown fields. */
export function inspectable(instance: object): object {
  const type = classTypeOf(instance);
  const converted = (type?.fields ?? []).flatMap(({ name, type: fieldType }) => {
    const bare = core(fieldType);
    return bare.kind === 'converted' ? [{ name, converter: bare.converter }] : [];
  });
  const kept = keptFields.get(instance);
  if (type === undefined || (converted.length === 0 && kept === undefined)) return instance;

  const named = Object.defineProperty(class {}, 'name', { value: type.class.target.name });
  const shown: Fields = Object.assign(Object.create(named.prototype), instance, { ...kept, ...instance });
  for (const { name, converter } of converted) {
    try {
      const text = converter.format(BigInt(shown[name] as bigint));
      if (text !== '') shown[name] = { [INSPECT]: () => text };
    } catch {
      // A value that is wrong, or not there, is shown as it is.
    }
  }
  return shown;
}
