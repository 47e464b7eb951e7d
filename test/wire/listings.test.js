import { expect } from 'chai';
import { Bytes, convert } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { fixture, fixtureText } from '../support/files.js';
import { changesTo, convertToText, emptyWire, expectWireError, fromHex, warningsOf } from '../support/wires.js';

const log = fixture('calls/trading.bin');

describe('hex listings', () => {
  it("are read from Java's annotated form and from toHexString", () => {
    expect(convert(fixtureText('calls/trading.hex.txt'), { to: 'binary' })).to.deep.equal(log);
    expect(convert(Bytes.wrap(log).toHexString(), { to: 'binary' })).to.deep.equal(log);
    expect(convertToText(Bytes.wrap(fixture('objects/order.bin')).toHexString(), { to: 'jsonl' })).to.contain(
      '"symbol":"USDJPY"',
    );
  });

  it("have Java's layout, with a class's name given as what it is", () => {
    const ours = convertToText(log, { to: 'hex' }).split('\n');
    const theirs = fixtureText('calls/trading.hex.txt')
      .replace('# Order', '# mapping')
      .replace('11847/1e4', '1.1847')
      .split('\n');
    expect(ours.slice(0, 26)).to.deep.equal(theirs.slice(0, 26));
    expect(ours.find((line) => line.includes('40 da 8b fe'))).to.match(/# not self-describing$/);
  });

  it('give back any bytes exactly, however damaged', () => {
    const cut = fc.tuple(changesTo(log), fc.nat(log.length)).map(([data, end]) => data.subarray(0, end));
    fc.assert(
      fc.property(fc.oneof(cut, fc.uint8Array({ maxLength: 60 })), (data) => {
        expect(convert(convert(data, { from: 'binary', to: 'hex' }), { from: 'hex', to: 'binary' })).to.deep.equal(
          data,
        );
        expect(convertToText(data, { from: 'binary', to: 'dump' })).to.be.a('string');
      }),
    );
  });

  it('keep a value from ending its line or driving the terminal', () => {
    expect(convertToText('a: "x\\nff\\e[2J"', { to: 'hex' })).to.contain('# x·ff·[2J\n');
  });

  it('are what the error points to for a class that does not describe itself', () => {
    expect(expectWireError(() => convert(log, { to: 'json' }), { path: 'tick' }).message).to.match(
      /bytes-in-binary.*hex/,
    );
  });

  it('may be one long line', () => {
    expect(convert('a1'.repeat(8e6), { from: 'hex', to: 'binary' })).to.have.length(8e6);
  });

  it('warn of a cut, and name a bad line', () => {
    expect(warningsOf(() => convert(log.subarray(0, 100), { to: 'hex' }))).to.deep.equal([
      'the input ends early, 3 bytes into a document (at document 2)',
    ]);
    expectWireError(() => convert('01 00\nzz\n', { from: 'hex', to: 'binary' }), { code: 'MALFORMED', line: 2 });
    expectWireError(() => convert('01 0', { from: 'hex', to: 'binary' }), { code: 'TRUNCATED' });
    const lines = Bytes.wrap(log).toHexString().split('\n');
    expectWireError(() => convert(`${lines[0]}\n${lines[2]}\n`, { to: 'binary' }), { code: 'MALFORMED', line: 2 });
    expectWireError(() => convert(`${lines[0]}\n........\nfffffff0 00 \n`, { to: 'binary' }), {
      code: 'LIMIT_EXCEEDED',
    });
  });
});

describe('the --- !!data form', () => {
  it("is Java's, to the letter", () => {
    expect(convertToText(log, { to: 'dump' })).to.equal(fixtureText('calls/trading.dump.txt'));
  });

  it('reads back, with the bytes of what does not describe itself', () => {
    const data = convert(fixtureText('calls/trading.dump.txt'), { to: 'binary' });
    expect(Buffer.from(data).includes(log.subarray(151, 199))).to.equal(true);
    const withoutPlaces = (dump) => dump.replace(/^(?:# position|000).*\n/gm, '');
    expect(withoutPlaces(convertToText(data, { to: 'dump' }))).to.equal(
      withoutPlaces(fixtureText('calls/trading.dump.txt')),
    );
  });

  it("reads Java's dump of a whole queue", () => {
    const lines = convertToText(fixtureText('queues/small.dump.txt'), { to: 'jsonl' }).split('\n');
    expect(lines.filter((line) => line.startsWith('{"order":'))).to.have.length(12);
    expect(lines.at(-2)).to.contain('"qty":529,');
  });

  it('loses no tag, no content beside the marker, and no comment unannounced', () => {
    expect(convertToText(convert('a: !short 5\n', { to: 'dump' }), { to: 'yaml' })).to.equal('a: !short 5\n');
    expect(convertToText('--- !!data {b: 2}\n', { to: 'jsonl' })).to.equal('{"b":2}\n');
    expectWireError(() => convert('# mine\n--- !!data\nb: 2\n', { to: 'yaml', strict: true }), { code: 'LOSSY' });
  });

  it('marks metadata, not-complete and text documents', () => {
    const data = fromHex('03000040 c161b1 03000080 c162b0 00000000 0000');
    const dump =
      '--- !!meta-data #binary\na: true\n# position: 7, header: -1\n--- !!not-ready-data #binary\nb: false\n...\n# 2 bytes remaining\n';
    expect(convertToText(data, { to: 'dump' })).to.equal(dump);
    expect(convert(dump, { to: 'binary' })).to.deep.equal(data.subarray(0, 14));
    const text = emptyWire('TEXT');
    for (const n of [1, 2]) text.writeDocument(() => text.write('a').int32(n));
    const listed = convertToText(text.bytes.toUint8Array(), { to: 'dump' });
    expect(listed).to.equal('--- !!data\na: 1\n# position: 12, header: 1\n--- !!data\na: 2\n');
    expect(convertToText(listed, { to: 'jsonl' })).to.equal('{"a":1}\n{"a":2}\n');
  });
});
