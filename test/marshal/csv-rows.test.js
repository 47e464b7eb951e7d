import { expect } from 'chai';
import { aliases, Marshallable, WireType } from 'chronicle-wire-ts';
import { z } from 'zod';
import { expectWireError } from '../support/wires.js';

const { CSV } = WireType;
const throughCsv = (rows, row) => CSV.fromString(CSV.asString(rows, z.array(row)), z.array(row));

describe('classes and unions as rows of a CSV', () => {
  const [Bid, Ask] = ['BidRow', 'AskRow'].map((name) => Marshallable.define(name, { size: z.int() }));
  const Iceberg = Bid.extend('IcebergRow', { hidden: z.int() });
  aliases.add(Iceberg);

  it('are refused where only a tag would tell their type', () => {
    for (const [row, value] of [
      [Bid, new Iceberg({ size: 1, hidden: 2 })],
      [z.union([Bid, Ask]), new Ask({ size: 1 })],
      [z.union([z.object({ id: z.int() }), z.object({ id: z.bigint() })]), { id: 1n }],
    ]) {
      expectWireError(() => throughCsv([value], row), { code: 'UNSUPPORTED', path: '[0]' });
    }
  });

  it('are written where their fields tell it', () => {
    const [Buy, Sell] = ['Buy', 'Sell'].map((side) => Marshallable.define(side, { side: z.literal(side) }));
    const rows = [new Sell({ side: 'Sell' }), new Buy({ side: 'Buy' })];
    expect(throughCsv(rows, z.union([Buy, Sell]))).to.deep.equal(rows);
  });

  it('keep the defaults that other formats drop, since an empty cell is null', () => {
    const Limit = Marshallable.define('Limit', { most: z.int().nullable().default(2) }, { dropDefaults: true });
    const rows = [new Limit({ most: 3 }), new Limit({})];
    expect(throughCsv(rows, Limit).map(({ most }) => most)).to.deep.equal([3, 2]);
  });
});
