import { expect } from 'chai';
import { z } from 'zod';
import { ALL_TYPES, expectWireError, NAMED_TYPES, roundTrip } from '../support/wires.js';

describe('a codec that stores a value as null', () => {
  const blank = z.codec(z.string().nullable(), z.string(), { decode: (it) => it ?? '', encode: (it) => it || null });

  it('gets that value back where it is optional or nullable', () => {
    for (const type of ALL_TYPES) {
      for (const schema of [blank.optional(), blank.nullable()]) {
        expect(roundTrip(type, ['', 'a'], z.array(schema)), type).to.deep.equal(['', 'a']);
      }
    }
  });

  it('may be left out of a record, but cannot be null too', () => {
    for (const type of NAMED_TYPES) {
      expect(roundTrip(type, {}, z.object({ note: blank.optional() }))).to.deep.equal({});
      expectWireError(() => roundTrip(type, null, blank.nullable()), { code: 'UNSUPPORTED', path: 'v' });
    }
  });

  it('is not mistaken for one that passes null on', () => {
    const same = z.codec(z.string().nullable(), z.string().nullable(), { decode: (it) => it, encode: (it) => it });
    for (const type of ALL_TYPES) expect(roundTrip(type, null, same.optional()), type).to.equal(null);
  });
});
