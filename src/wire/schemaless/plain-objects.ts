// Objects whose properties are all that they hold.

/** Rules out built-ins such as RegExp and Error, whose state is not in their properties. */
export function isPlainData(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** An instance with no properties, or with a JSON form of its own, keeps its state out of sight. */
export function hidesState(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return false;
  return 'toJSON' in prototype || Object.keys(value).length === 0;
}

/** Treats `__proto__` as an ordinary name. */
export function setProperty(object: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== '__proto__') object[name] = value;
  else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
}
