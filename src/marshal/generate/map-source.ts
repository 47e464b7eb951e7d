// What generated code does with a Map, or an object that serves as one, which is the same in every format.
import { hidesState, isPlainData, setProperty } from '../../wire/schemaless/plain-objects.js';
import type { MapType } from '../type.js';
import { BAIL, type Source } from './source.js';

/** Adds the check that comes before the variable `map` is written. */
export function expectMap(source: Source, { heldAs }: MapType, map: string): void {
  if (heldAs === 'Map') source.expect(`${map} instanceof Map`);
  else source.expect(`${source.call(isPlainData, map)} && !${source.call(hidesState, map)}`);
}

/** Adds statements that fill the variable `map` while `hasMore` holds. A repeated key is left to the general codec. */
export function addMap(
  source: Source,
  { heldAs }: MapType,
  map: string,
  hasMore: string,
  declareKey: (key: string) => void,
  readValue: (value: string) => void,
): void {
  const [key, value] = [source.variable('key'), source.variable('value')];
  const isMap = heldAs === 'Map';
  source.add(`${map} = ${isMap ? 'new Map()' : '{}'};`, `while (${hasMore}) {`);
  declareKey(key);
  source.add(`if (${isMap ? `${map}.has(${key})` : `Object.hasOwn(${map}, ${key})`}) ${BAIL}`, `let ${value};`);
  readValue(value);
  source.add(`${isMap ? `${map}.set(${key}, ${value})` : source.call(setProperty, map, key, value)};`, '}');
}
