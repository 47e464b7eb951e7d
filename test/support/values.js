import { TaggedValue } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { awkwardString } from './wires.js';

const tag = fc.constantFrom('Side', 'a.b.Type', 'secret', 'é x!', 'byte[]', 'a;;b;', '!set', '<tag:x,2024:y>');

function valuesOf(float, moreContainers = () => []) {
  const scalar = fc.oneof(fc.constant(null), fc.boolean(), fc.maxSafeInteger(), float, awkwardString);
  const tagged = (value) => fc.tuple(tag, value).map((parts) => new TaggedValue(...parts));
  return fc.letrec((tie) => ({
    value: fc.oneof(
      { depthSize: 'small' },
      scalar,
      fc.uint8Array(),
      fc.bigInt({ min: 2n ** 53n, max: 2n ** 100n }),
      tagged(fc.oneof(scalar, tagged(scalar))),
      fc.string().map((name) => new TaggedValue('type', name)),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.array(fc.tuple(awkwardString, tie('value')), { maxLength: 4 }).map(Object.fromEntries),
      ...moreContainers(tie('value')),
    ),
  })).value;
}

/** What every self-describing format holds. */
export const anyValue = valuesOf(fc.double({ noNaN: true, noDefaultInfinity: true }));

/** Adds what JSON lacks: non-finite floats, and keys that are not strings. */
export const richValue = valuesOf(fc.double(), (value) => [
  fc
    .tuple(
      value.filter((key) => typeof key !== 'string' && !Object.is(key, -0)),
      value,
    )
    .map((entry) => new Map([entry])),
]);
