import { expect } from 'chai';
import { convert, WireError } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Order } from '../../examples/trading.js';
import { fixture } from '../support/files.js';
import { anyValue } from '../support/values.js';
import {
  ALL_TYPES,
  changesTo,
  describeBothCodecs,
  emptyWire,
  expectWireError,
  fromHex,
  wireOver,
} from '../support/wires.js';

const order = new Order({ ...sampleOrders(2)[1], account: 'é "😀"' });

function expectPlace(error) {
  expect(error.offset, error.message).to.be.a('number');
  expect(error.message).to.match(/byte \d+|line \d+, column \d+/);
}

describeBothCodecs('bad input', () => {
  for (const type of ALL_TYPES) {
    it(`${type}: an Order cut at any byte is TRUNCATED, with a place`, () => {
      const data = emptyWire(type).valueOut.marshallable(order).bytes.toUint8Array();
      const length = data.at(-1) === 0x0a ? data.length - 1 : data.length;
      for (let cut = 0; cut < length; cut++) {
        expectPlace(
          expectWireError(() => wireOver(type, data.subarray(0, cut)).valueIn.object(Order), { code: 'TRUNCATED' }),
        );
      }
    });

    it(`${type}: changed bytes give a value or a WireError with a place`, () => {
      const data = emptyWire(type).valueOut.object(order).bytes.toUint8Array();
      fc.assert(
        fc.property(changesTo(data), (changed) => {
          expectValueOrWireError(() => wireOver(type, changed).valueIn.object(Order));
        }),
      );
    });
  }
});

describe('bad input to convert', () => {
  it('any list of values, cut at any byte before its end, is TRUNCATED', () => {
    fc.assert(
      fc.property(
        fc.array(anyValue, { maxLength: 3 }),
        fc.constantFrom('binary', 'json', 'jsonl', 'text'),
        (values, from) => {
          const data = convert(emptyWire('JSON').valueOut.object(values).toString(), { from: 'json', to: from });
          const end = from === 'binary' ? data.length : data.lastIndexOf(']'.charCodeAt(0)) + 1;
          for (let cut = 1; cut < end; cut++)
            expectWireError(() => convert(data.subarray(0, cut), { from, to: 'jsonl' }), { code: 'TRUNCATED' });
        },
      ),
    );
  });

  it('a size-prefixed document cut at any byte is TRUNCATED', () => {
    const data = convert(fixture('objects/book.yaml'), { to: 'binary' });
    for (let cut = 1; cut < data.length; cut++) {
      expectWireError(() => convert(data.subarray(0, cut), { from: 'binary', to: 'json' }), {
        code: 'TRUNCATED',
        offset: 0,
      });
    }
  });

  for (const [from, name, via] of [
    ['binary', 'book.bin'],
    ['json', 'book.json'],
    ['text', 'book.yaml'],
    ['yaml', 'book.yaml'],
    ...['csv', 'hex', 'dump'].map((format) => [format, 'book.yaml', format]),
  ]) {
    it(`changed ${from} gives output or a WireError with a place`, () => {
      fc.assert(
        fc.property(
          changesTo(via ? convert(fixture(`objects/${name}`), { to: via }) : fixture(`objects/${name}`)),
          fc.constantFrom('binary', 'yaml', 'text', 'json', 'csv'),
          (changed, to) => {
            expectValueOrWireError(() => convert(changed, { from, to }));
          },
        ),
      );
    });
  }

  const CASES = [
    ['json', '{"a": 1,,}', { code: 'MALFORMED', line: 1, column: 9 }],
    ['json', '"a":0z1', { code: 'MALFORMED', column: 6 }],
    ['json', '{"é":\n  tru}', { code: 'MALFORMED', line: 2, column: 6 }],
    ['json', '012', { code: 'MALFORMED', column: 2 }],
    ['json', '{"a": "line\nbreak"}', { code: 'MALFORMED', line: 1 }],
    ['json', '[1e999]', { code: 'OUT_OF_RANGE', column: 2 }],
    ['json', '', { code: 'TRUNCATED', line: 1 }],
    ['json', '['.repeat(100_000), { code: 'LIMIT_EXCEEDED' }],
    ['yaml', '['.repeat(5000) + ']'.repeat(5000), { code: 'LIMIT_EXCEEDED' }],
    ['text', `a: ${'!T '.repeat(10_000)}1`, { code: 'LIMIT_EXCEEDED' }],
    ['text', '['.repeat(100_000), { code: 'LIMIT_EXCEEDED' }],
    ['yaml', 'a: 1\n---\né: [1, 2', { code: 'TRUNCATED', line: 3 }],
    ['yaml', 'a: [1, 2\n---\nb: 1\n', { code: 'MALFORMED' }],
    ['yaml', 'a:\n\tb: 1\n', { code: 'MALFORMED', line: 2 }],
    ['yaml', 'a: 1\nb: 2\na: 3\n', { code: 'MALFORMED', line: 3, column: 1 }],
    ['yaml', 'a: *nowhere\n', { code: 'MALFORMED', column: 4 }],
    ['yaml', 'a: 1e999\n', { code: 'OUT_OF_RANGE', column: 4 }],
    ['yaml', fromHex('613a20 e9 0a'), { code: 'MALFORMED', line: 1, column: 4 }],
    ['text', 'a: { b: "c" "d" }', { code: 'MALFORMED', column: 13 }],
    ['binary', fromHex('03000000 c161 9f'), { code: 'MALFORMED', path: 'a', offset: 6 }],
    ['binary', fromHex('07000000 c161 82ffffff7f'), { code: 'MALFORMED', path: 'a' }],
    ['binary', fromHex('02000000 c161'), { code: 'MALFORMED', path: 'a', offset: 6 }],
    ['binary', fromHex('01000000 b1 00000000 01000000 b1'), { code: 'MALFORMED', offset: 9 }],
    ['binary', fromHex('00000080 c161'), { code: 'TRUNCATED', offset: 0 }],
    ['binary', fromHex('02000000 6869'), { code: 'MALFORMED', offset: 4 }],
    [undefined, '{"a": tru}', { code: 'MALFORMED' }],
  ];
  for (const [from, input, expected] of CASES) {
    it(`${from ?? 'detected'} ${JSON.stringify(String(input).slice(0, 30))} is ${expected.code}`, () => {
      expectPlace(expectWireError(() => convert(input, { from, to: 'json' }), expected));
    });
  }
});

function expectValueOrWireError(action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    expectPlace(error);
  }
}
