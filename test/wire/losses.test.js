import { expect } from 'chai';
import { convert, Marshallable, w } from 'chronicle-wire-ts';
import fc from 'fast-check';
import stableStringify from 'fast-json-stable-stringify';
import { z } from 'zod';
import { node } from '../support/files.js';
import { awkwardString, convertToText, emptyWire, expectWireError, fromHex, warningsOf } from '../support/wires.js';

const dated = emptyWire('BINARY').write('due').date('2024-02-29').bytes.toUint8Array();

describe('what the target cannot hold', () => {
  for (const [input, to, path, reason] of [
    ['a:\n  - 1\n  - .nan\n', 'json', 'a[1]', 'in JSON, NaN becomes a string'],
    ['a:\n  b: 1\n  # note\n  c: 2\n', 'jsonl', 'a.c', 'in JSON, a comment is dropped'],
    ['ports: {80: http}', 'json', 'ports.80', 'in JSON, a key becomes a string'],
    ['? [1, x]\n: y\n', 'json', '["[1, \\"x\\"]"]', 'in JSON, a key becomes a string'],
    ['pi: 3.14159265358979323846', 'binary', 'pi', 'in binary, a long decimal becomes the nearest double'],
    ['tiny: 3e-324', 'binary', 'tiny', 'in binary, a long decimal becomes the nearest double'],
    [dated, 'yaml', 'due', 'in YAML, a date becomes a string'],
    [fromHex('c161b1c161b0'), 'yaml', 'a', 'in YAML, a key is written twice, which readers refuse or take as one'],
    [fromHex('03000040c161b1'), 'jsonl', '', 'in JSON, a metadata document becomes data'],
    ['{"x":{"a":1,"b":2,"a":3}}', 'binary', 'x.a', 'a key appears twice, and only its last value is kept'],
    [
      fromHex('c174 8204000000 01000000'),
      'json',
      't',
      'what is read as a list of small integers may be the bytes of a bytes-in-binary class',
    ],
  ]) {
    it(`is a warning, or with strict an error: ${reason}`, () => {
      const warnings = [];
      convert(input, { to, onWarning: (warning) => warnings.push(warning) });
      expect(warnings).to.have.length(1);
      expect(warnings[0]).to.include({ reason, path, document: 1 });
      const error = expectWireError(() => convert(input, { to, strict: true }), { code: 'LOSSY', path });
      expect([error.message.startsWith(reason), typeof error.offset]).to.deep.equal([true, 'number']);
    });
  }

  it('does not include digits that only spell a double out', () => {
    const json = '[0.10000000000000001,0.30000000000000004,1.5000000000000000000,5e-324,1.7976931348623157e308]';
    expect(warningsOf(() => convert(json, { to: 'binary' }))).to.deep.equal([]);
  });

  it('includes comments under a schema or in no document, unless they are left out by choice', () => {
    for (const [input, schema] of [['# note\na: 1\n', z.object({ a: z.int() })], ['a: 1\n...\n# note\n']]) {
      expect(warningsOf(() => convert(input, { to: 'yaml', schema }))).to.have.length(1);
      expect(convertToText(input, { to: 'yaml', schema, comments: false, strict: true })).to.equal('a: 1\n');
    }
    expect(convertToText('# note\na: 1\n', { to: 'text', comments: false })).to.equal('a: 1\n...\n');
  });

  it('is printed, once a kind, when no one listens', () => {
    const script = "import { convert } from 'chronicle-wire-ts'; convert('[.nan, .nan, .nan]', { to: 'json' });";
    expect(node(['--input-type=module', '-e', script]).stderr).to.equal(
      'chronicle-wire-ts: warning: in JSON, NaN becomes a string (at [0], document 1)\nchronicle-wire-ts: 2 more warnings not shown\n',
    );
  });
});

describe('sortKeys', () => {
  it('gives the text of fast-json-stable-stringify, for what that can hold', () => {
    const key = awkwardString.filter((name) => !name.startsWith('@'));
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { depthSize: 'small' },
        fc.jsonValue({ maxDepth: 0 }),
        awkwardString,
        fc.array(tie('value'), { maxLength: 4 }),
        fc.dictionary(key, tie('value'), { maxKeys: 5 }),
      ),
    }));
    fc.assert(
      fc.property(value, (data) => {
        const json = JSON.stringify(data, null, 1);
        expect(convertToText(json, { from: 'json', to: 'json', sortKeys: true })).to.equal(
          `${stableStringify(JSON.parse(json))}\n`,
        );
      }),
    );
  });

  it('keeps big integers, floats and comments, and refuses formats that go by order', () => {
    const yaml = 'b: 1.0\n# about a\na: 123456789012345678901234567890\n';
    expect(convertToText(yaml, { to: 'json', sortKeys: true })).to.equal(
      '{"a":123456789012345678901234567890,"b":1.0}\n',
    );
    expect(convertToText(yaml, { to: 'yaml', sortKeys: true })).to.equal(
      '# about a\na: 123456789012345678901234567890\nb: 1.0\n',
    );
    expectWireError(() => convert(yaml, { to: 'raw', sortKeys: true, schema: z.object({}) }), { code: 'INVALID_USE' });
  });
});

describe('a field of any type in a conversion', () => {
  const LONG = '0.1234567890123456789012';
  const Open = z.object({ x: z.unknown() });

  function reasonsOf(input, to, schema = Open) {
    const reasons = [];
    const from = typeof input === 'string' ? 'yaml' : 'binary';
    convert(input, { from, to, schema, onWarning: ({ reason }) => reasons.push(reason) });
    return reasons;
  }

  for (const [x, to, reason] of [
    ['.nan', 'json', 'in JSON, NaN becomes a string'],
    ['{a: [.inf]}', 'json', 'in JSON, Infinity becomes a string'],
    ['{a: .inf}', 'csv', 'in CSV, Infinity becomes a string'],
    ['{1: a}', 'json', 'in JSON, a key becomes a string'],
    ['1.0', 'yaml', 'in a field of any type, a whole float becomes an integer'],
  ]) {
    it(`warns of ${x} in ${to}, from text and from binary`, () => {
      expect(reasonsOf(`x: ${x}`, to)).to.include(reason);
      expect(reasonsOf(convert(`x: ${x}`, { from: 'yaml', to: 'binary' }), to)).to.include(reason);
      expectWireError(() => convert(`x: ${x}`, { from: 'yaml', to, schema: Open, strict: true }), { code: 'LOSSY' });
    });
  }

  it('warns of a rounded decimal, and of a date that becomes a string', () => {
    const rounded = 'a long decimal becomes the nearest double';
    expect(reasonsOf(`x: ${LONG}`, 'yaml')).to.deep.equal([`in a field of any type, ${rounded}`]);
    expect(reasonsOf(`x: [${LONG}]`, 'binary')).to.deep.equal([`in binary, ${rounded}`]);
    expect(reasonsOf(dated, 'binary', z.object({ due: z.unknown() }))).to.deep.equal([
      'in a field of any type, a date becomes a string',
    ]);
  });

  it('is silent where the value survives', () => {
    expect(convertToText(`x: [1.0, ${LONG}]`, { from: 'yaml', to: 'jsonl', schema: Open, strict: true })).to.equal(
      `{"x":[1.0,${LONG}]}\n`,
    );
    expect(reasonsOf('x: {1: .nan}', 'yaml')).to.deep.equal([]);
    expect(reasonsOf('x: .nan', 'json', z.object({ x: w.float64() }))).to.deep.equal([]);
  });

  it('does not sway which option of a union is taken', () => {
    expect(reasonsOf('x: 1.0', 'yaml', z.union([Open, z.object({ x: z.number() })]))).to.have.length(1);
  });
});

describe('what a schema drops in a conversion', () => {
  const c = z.string();
  const Shape = Marshallable.define('Shape', { c });
  const byHand = (read) =>
    class extends Shape {
      readMarshallable(wire) {
        this.c = read(wire);
      }
    };

  function reasonsOf(text, schema) {
    const [fromText, fromBinary] = [text, convert(text, { from: 'yaml', to: 'binary' })].map((input) => {
      const reasons = [];
      const onWarning = ({ reason }) => reasons.push(reason.replace(/^through a schema, | is dropped$/g, ''));
      convert(input, { from: input === text ? 'yaml' : 'binary', to: 'json', schema, onWarning });
      return reasons;
    });
    expect(fromBinary).to.deep.equal(fromText);
    return fromText;
  }

  it('is a warning for each tag that it does not know', () => {
    for (const [text, schema] of [
      ['!Tri {c: a}', Shape],
      ['!Tri {c: a}', z.object({ c }).nullable()],
      ['!Tri {c: a}', z.union([z.object({ d: c }), z.object({ c })])],
      ['c: !Tri a', Shape],
      ['!Tri [a]', z.array(c)],
      ['c: !Tri null', z.object({ c: c.nullable() })],
    ]) {
      expect(reasonsOf(text, schema), text).to.deep.equal(['the tag !Tri']);
    }
    const either = z.union([z.object({ in: Shape, n: z.int() }), z.object({ in: Shape, n: c })]);
    expect(reasonsOf('{in: &a !Tri {c: a}, n: x}', either)).to.deep.equal(['the tag !Tri']);
    const options = { from: 'yaml', to: 'json', schema: Shape, strict: true };
    expectWireError(() => convert('c: a\n---\n!Tri {c: a}', options), { code: 'LOSSY', line: 3 });
  });

  it('is no warning for a tag that it knows or keeps', () => {
    for (const [text, schema] of [
      ['!Shape {c: a}', Shape],
      ['c: !int 1', z.object({ c: z.int() })],
      ['!Tri {c: a}', z.unknown().nullable()],
      ['!Tri {c: a}', z.union([z.object({ c }), z.looseObject({ c })])],
      ['!Tri {c: a}', z.discriminatedUnion('c', [z.looseObject({ c: z.literal('a') })])],
    ]) {
      expect(reasonsOf(text, schema), text).to.deep.equal([]);
    }
  });

  it('is a warning for each field that readMarshallable leaves unread', () => {
    const text = '{b: 1, c: a, d: [2]}';
    const unread = ['the unread field "b"', 'the unread field "d"'];
    const readC = (wire) => wire.read('c').text();
    expect(reasonsOf(text, byHand(readC))).to.deep.equal(unread);
    expect(
      reasonsOf(
        text,
        byHand((wire) => wire.read('b').skipValue() ?? readC(wire)),
      ),
    ).to.deep.equal(unread);
    expect(
      reasonsOf(
        text,
        byHand((wire) => wire.read('d').isPresent() && readC(wire)),
      ),
    ).to.deep.equal(unread);
    const readAll = (wire) => ['d', 'b', 'c'].map((name) => wire.read(name).object())[2];
    expect(reasonsOf(text, byHand(readAll))).to.deep.equal([]);
  });
});
