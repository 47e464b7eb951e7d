import { expect } from 'chai';
import { Bytes, CSVWire, convert } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { awkwardString, convertToText, expectWireError, hexOf } from '../support/wires.js';

describe('a CSV row written field by field', () => {
  const COLUMNS = ['a', 'é', 'c,', 'd', '😀'];
  const row = fc
    .tuple(fc.shuffledSubarray(COLUMNS, { minLength: 1 }), fc.array(awkwardString, { minLength: COLUMNS.length }))
    .map(([names, cells]) => names.map((name, index) => [name, cells[index]]));

  it('is after each field what the same cells give as one mapping', () => {
    const fullRow = COLUMNS.map((name) => [name, name]);
    fc.assert(
      fc.property(row, fc.constantFrom(undefined, COLUMNS), fc.boolean(), (fields, columns, isFirst) => {
        const start = () => {
          const wire = new CSVWire(Bytes.elastic(1), { columns });
          if (!isFirst) wire.valueOut.object(Object.fromEntries(fullRow));
          return wire;
        };
        const wire = start();
        wire.writeDocument(() =>
          fields.forEach(([name, cell], index) => {
            wire.write(name).text(cell);
            const whole = start().valueOut.object(Object.fromEntries(fields.slice(0, index + 1)));
            expect(hexOf(wire)).to.equal(hexOf(whole));
          }),
        );
      }),
    );
  });

  it('stays as it was when a field does not fit', () => {
    const wire = new CSVWire(Bytes.elastic(1, { maxCapacity: 12 })).write('a').int32(1).write('b').int32(2);
    expectWireError(() => wire.write('c').text('too long'), { path: 'c' });
    expect(wire.write('c').int32(3).toString()).to.equal('a,b,c\n1,2,3\n');
  });
});

describe('JSON tags inside tags', () => {
  it('keep their content and their neighbours', () => {
    const nested = (depth) =>
      depth === 0 ? '{"@!binary":"YQ=="}' : `{"@Box":[${depth},${nested(depth - 1)},{"n":{}}]}`;
    const lines = `{"a":[${nested(40)}],"b":{"@Side":"BUY"}}\n${nested(2)}\n`;
    expect(convertToText(convert(lines, { from: 'jsonl', to: 'binary' }), { to: 'jsonl' })).to.equal(lines);
  });
});
