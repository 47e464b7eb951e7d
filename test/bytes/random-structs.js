import { defineStruct } from 'chronicle-wire-ts';
import fc from 'fast-check';

const integers = [8, 16, 24, 32, 48, 64].flatMap((bits) => {
  const held = bits === 64 ? BigInt : Number;
  const half = 2n ** BigInt(bits - 1);
  return [
    [`int${bits}`, fc.bigInt({ min: -half, max: half - 1n }).map(held)],
    [`uint${bits}`, fc.bigInt({ min: 0n, max: 2n * half - 1n }).map(held)],
  ];
});

const FIELDS = [
  ...integers,
  ['bool', fc.boolean()],
  ['float32', fc.float()],
  ['float64', fc.double()],
  [{ type: 'text', length: 9 }, fc.string({ unit: fc.constantFrom(...'a1 "é€'), maxLength: 3 })],
  [{ type: 'bytes', length: 3 }, fc.uint8Array({ minLength: 3, maxLength: 3 })],
];

const isJavaPrimitive = (type) => typeof type === 'string' && !/24|48/.test(type);

const options = fc.record({
  packed: fc.boolean(),
  padding: fc.nat(5),
  byteOrder: fc.constantFrom('LE', 'BE'),
  selfDescribing: fc.boolean(),
});

const field = fc.constantFrom(...FIELDS).chain(([type, values]) => values.map((value) => ({ type, value })));

/** A struct of any layout, and a value for each of its fields. */
export const structAndValues = fc
  .tuple(fc.array(field, { minLength: 1, maxLength: 6 }), options)
  .map(([fields, given]) => {
    const byName = (key) => Object.fromEntries(fields.map((it, index) => [`f${index}`, it[key]]));
    const selfDescribing = given.selfDescribing && fields.every(({ type }) => isJavaPrimitive(type));
    return { type: defineStruct('Random', byName('type'), { ...given, selfDescribing }), values: byName('value') };
  });
