import { expect } from 'chai';
import { z } from 'zod';
import { ALL_TYPES, expectWireError, roundTrip } from '../support/wires.js';

describe('a time with a precision', () => {
  it('comes back with its digits from every wire', () => {
    for (const [precision, time] of [
      [-1, '10:00'],
      [0, '10:00:00'],
      [1, '10:00:00.5'],
      [3, '10:00:00.000'],
      [6, '10:00:07.120000'],
      [9, '00:00:00.000000000'],
    ]) {
      const schema = z.tuple([z.iso.time({ precision }), z.iso.datetime({ precision, local: true })]);
      const value = [time, `2024-02-29T${time}`];
      for (const type of ALL_TYPES) expect(roundTrip(type, value, schema), type).to.deep.equal(value);
    }
  });

  it('is an error where the data has more digits', () => {
    const read = () => roundTrip('RAW', '10:00:00.0001', z.iso.time(), z.iso.time({ precision: 3 }));
    expectWireError(read, { code: 'INVALID_VALUE' });
  });
});
