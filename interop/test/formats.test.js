import { expect } from 'chai';
import { Bytes, convert, WireType } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Order } from '../../examples/trading.js';
import { awkwardString, convertToText, fromHex, hexOf, toHex, wireOver } from '../../test/support/wires.js';
import { useJava } from './judge.js';
import { fromRow, toRow } from './rows.js';
import { checkScript, wireOf, wordsOf, writeScript } from './script.js';

const called = (call, argument) => argument.map((value) => [call, value]);
const integers = (bits, isSigned) =>
  fc.integer({ min: isSigned ? -(2 ** (bits - 1)) : 0, max: 2 ** (bits - Number(isSigned)) - 1 });
const instants = fc
  .date({ min: new Date('1000-01-01'), max: new Date('9999-01-01'), noInvalidDate: true })
  .map((date) => `${date.toISOString().slice(0, -2)}1`);
const decimals = fc
  .tuple(fc.integer({ min: -1e9, max: 1e9 }), fc.nat(3))
  .map(([units, places]) => units / 10 ** places);
const printable = fc.stringMatching(/^[a-z][ -~]{0,40}$/).filter((text) => !/^(?:true|false|null)$/.test(text));

/** In binary, everything but the sign of a zero. In text, what Java itself keeps: docs/compatibility.md has the rest. */
function scriptsFor(isBinary) {
  const notNegativeZero = (value) => !Object.is(value, -0);
  const scalar = fc.oneof(
    fc.constant(['null', null]),
    called('bool', fc.boolean()),
    ...[8, 16, 32].flatMap((bits) => [
      called(`int${bits}`, integers(bits, true)),
      called(`uint${bits}`, integers(bits, false)),
    ]),
    called('int64', fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })),
    called('float64', isBinary ? fc.oneof(fc.double().filter(notNegativeZero), decimals) : decimals),
    called('float32', isBinary ? fc.float().filter(notNegativeZero) : integers(16, true).map((units) => units / 4)),
    called('text', isBinary ? awkwardString : printable),
    called('uuid', fc.uuid()),
    called(
      'date',
      instants.map((text) => text.slice(0, 10)),
    ),
    called(
      'time',
      instants.map((text) => text.slice(11)),
    ),
    called('dateTime', instants),
    called(
      'zonedDateTime',
      instants.map((text) => `${text}+05:30`),
    ),
    ...(isBinary ? [called('bytes', fc.uint8Array({ maxLength: 100 }))] : []),
  );
  const fieldsOf = (value) =>
    fc
      .uniqueArray(fc.tuple(fc.stringMatching(/^f[a-zA-Z\d]{0,35}$/), value), {
        selector: ([name]) => name,
        minLength: 1,
        maxLength: 4,
      })
      .map((fields) => fields.map((field) => ['write', ...field]));
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      scalar,
      scalar,
      called('marshallable', fieldsOf(tie('value'))),
      called('sequence', fc.array(tie('value'), { maxLength: 3 })),
    ),
  }));
  return fieldsOf(value);
}

const field = (call, argument) => [
  ['write', 'v', [call, argument]],
  ['write', 'last', ['int32', 7]],
];
const LONG_TEXT = new TextEncoder().encode('to and fro, '.repeat(20));
const BINARY_TYPES = ['BINARY', 'COMPRESSED_BINARY', 'FIELDLESS_BINARY', 'NUMERIC', 'FIXED'];
const TEXT_TYPES = ['TEXT', 'YAML_ONLY'];

describe('formats, against live Java', () => {
  const java = useJava();
  const javaWrites = (type, script) => java('writeScript', type, ...wordsOf(script));
  const javaChecks = (type, hex, script) => java('checkScript', type, hex, ...wordsOf(script));
  const weCheck = (type, hex, script) => checkScript(wireOf(type, Bytes.wrap(fromHex(hex))), script);
  const weWrite = (type, script) => hexOf(writeScript(wireOf(type), script));

  for (const type of [...BINARY_TYPES, ...TEXT_TYPES, 'JSON_ONLY']) {
    it(`random nested values go each way in ${type}`, async () => {
      const isBinary = BINARY_TYPES.includes(type);
      for (const fields of fc.sample(scriptsFor(isBinary), 400)) {
        const script = field('marshallable', fields);
        const [ours, theirs] = [weWrite(type, script), await javaWrites(type, script)];
        if (isBinary) expect(ours).to.equal(theirs);
        weCheck(type, theirs, script);
        await javaChecks(type, ours, script).catch((error) =>
          expect.fail(`${Buffer.from(ours, 'hex')}\n${error.message}`),
        );
      }
    });
  }

  it("random values go each way in RAW, with Java's bytes", async () => {
    // Java's RAW writes text as 8-bit, and has no null but that of text.
    for (const script of fc.sample(scriptsFor(false), 400)) {
      const theirs = await javaWrites('RAW', script);
      expect(weWrite('RAW', script)).to.equal(theirs);
      weCheck('RAW', theirs, script);
    }
  });

  const EVERYWHERE = [...BINARY_TYPES, ...TEXT_TYPES];
  for (const [name, types, script] of [
    ...['fixedInt8', 'fixedInt16', 'fixedInt32'].map((call) => [call, EVERYWHERE, field(call, 5)]),
    ...['fixedFloat32', 'fixedFloat64'].map((call) => [call, EVERYWHERE, field(call, 1.5)]),
    ...['fixedInt64', 'int64_0x'].map((call) => [call, EVERYWHERE, field(call, 255n)]),
    ['a type literal', EVERYWHERE, field('typeLiteral', 'java.lang.String')],
    ['gzip', BINARY_TYPES, field('gzip', LONG_TEXT)],
    ['lzw', BINARY_TYPES, field('lzw', LONG_TEXT)],
    ['long bytes', BINARY_TYPES, field('bytesStore', LONG_TEXT)],
    ['comments', EVERYWHERE, [['writeComment', 'first'], ...field('int32', 1), ['writeComment', 'last']]],
    [
      'padding',
      ['BINARY'],
      [
        ['addPadding', 3],
        ['addPadding', 58],
        ['padToCacheAlign'],
        ['write', 'a', ['int32', 1]],
        ['writeAlignTo', 16],
        ...field('int32', 2),
      ],
    ],
    [
      'dropDefault',
      TEXT_TYPES,
      [
        ['dropDefault'],
        ['write', 'a', ['bool', false]],
        ['write', 'b', ['text', '']],
        ['write', 'c', ['null', null]],
        ...field('int32', 0),
      ],
    ],
  ]) {
    it(`${name}: the same bytes, read by both`, async () => {
      for (const type of types) {
        const theirs = await javaWrites(type, script);
        expect(weWrite(type, script), type).to.equal(theirs);
        if (name !== 'dropDefault') weCheck(type, theirs, script);
        await javaChecks(type, theirs, script);
      }
    });
  }

  it("reads what only Java's text wires write", async () => {
    for (const type of [...TEXT_TYPES, 'JSON_ONLY']) {
      for (const script of [
        field('int64_0x', -2n),
        field('byteArrayObject', Uint8Array.of(1, 2)),
        field('typeLiteral', 'a.B'),
      ]) {
        weCheck(type, await javaWrites(type, script), script);
      }
    }
    const padded = [['addPadding', 3], ['write', 'a', ['int32', 1]], ['addPadding', 9], ...field('text', 'x')];
    weCheck('TEXT', await javaWrites('TEXT', padded), padded);
    for (const type of TEXT_TYPES) {
      for (const method of ['gzip', 'lzw']) {
        const theirs = await javaWrites(type, field(method, LONG_TEXT));
        expect(weWrite(type, field(method, LONG_TEXT))).to.equal(theirs);
        weCheck(type, theirs, field(method, LONG_TEXT));
      }
    }
  });

  it("reads Java's event ids and keys that are not strings", async () => {
    const script = [
      ['writeEventId', 7, ['text', 'x']],
      ['writeEvent', 8, ['marshallable', field('int32', 1)]],
    ];
    for (const type of ['BINARY', ...TEXT_TYPES]) {
      const wire = wireOver(type, fromHex(await javaWrites(type, script)));
      expect(
        [wire.readEventNumber(), wire.valueIn.text(), wire.readEvent(), wire.valueIn.object()],
        type,
      ).to.deep.equal([7, 'x', 8, { v: 1, last: 7 }]);
    }
  });

  it("reads Java's metadata and stops at its not-complete documents", async () => {
    const script = ['metaData', 'data', 'notComplete'].map((kind, i) => [kind, field('int32', i)]);
    expect(weWrite('BINARY', script)).to.equal(await javaWrites('BINARY', script));
    for (const type of ['BINARY', 'TEXT', 'YAML_ONLY', 'JSON', 'JSON_ONLY']) {
      const wire = wireOver(type, fromHex(await javaWrites(type, script)));
      expect(
        wire.readDocument(() => expect(wire.read('v').int32()).to.equal(1)),
        type,
      ).to.equal(true);
      expect(wire.readingDocument(), type).to.include({ isPresent: false, isNotComplete: true });
    }
  });

  it("reads Java's int64 arrays and message history", async () => {
    const array = wireOver('BINARY', fromHex(await javaWrites('BINARY', field('int64array', 3))));
    expect(array.valueIn.object()).to.deep.equal({ v: [0, 0, 0], last: 7 });
    expect(convertToText(fromHex(await java('writeHistory')), { to: 'jsonl' })).to.equal(
      '{"history":{"sources":[1,84958748082183,2,-5],"timings":[1676439109857123459,99]},"say":"hello"}\n',
    );
  });

  it('Java reads a converted config with no class', async () => {
    const yaml = `# top\nv:\n  "3": x\n  # middle\n  inner:\n    ${'k'.repeat(40)}: 1.5\n    # end\n  list: [a, 2]\n`;
    const theirs = await java('recodeAny', 'BINARY', toHex(convert(yaml, { to: 'binary' }).subarray(4)), 'BINARY');
    expect(wireOver('BINARY', fromHex(theirs)).read('v').object()).to.deep.equal({
      3: 'x',
      inner: { ['k'.repeat(40)]: 1.5 },
      list: ['a', 2],
    });
  });

  it("reads Java's dumps back, and Java reads our annotated hex", async () => {
    for (const fields of fc.sample(scriptsFor(false), 200)) {
      const data = fromHex(
        await javaWrites('BINARY', [
          ['metaData', fields],
          ['data', fields],
        ]),
      );
      const back = wireOver('BINARY', convert(await java('dumpBytes', toHex(data)), { to: 'binary' }));
      expect(back.readDocument(() => checkScript(back, fields))).to.equal(true);
      expect(await java('fromHexDump', convertToText(data, { to: 'hex' }))).to.equal(toHex(data));
    }
    const repeating = 'ab'.repeat(70) + '00'.repeat(70);
    expect(toHex(convert(await java('toHexString', repeating), { to: 'binary' }))).to.equal(repeating);
  });

  for (const type of [
    'BINARY',
    'FIELDLESS_BINARY',
    'COMPRESSED_BINARY',
    'TEXT',
    'YAML',
    'YAML_ONLY',
    'JSON_ONLY',
    'JSONL',
  ]) {
    it(`asString and fromString go each way in ${type}`, async () => {
      const [order] = sampleOrders(1);
      expect(WireType[type].fromString(await java('orderAsString', type, toRow(order)), Order)).to.deep.equal(order);
      // Java's JSONL reads no tags.
      if (type !== 'JSONL')
        expect(fromRow(await java('orderFromString', type, WireType[type].asString(order)))).to.deep.equal(order);
    });
  }

  it('Java reads our CSV', async () => {
    const csv = WireType.CSV.asString([
      { a: 'x, y', b: 1.5, c: 2 },
      { a: 'z', b: -2, c: 2n ** 60n },
    ]);
    expect(await java('readCsv', csv)).to.equal('x, y|1.5|2\nz|-2.0|1152921504606846976');
  });
});
