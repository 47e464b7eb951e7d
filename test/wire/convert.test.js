import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { convert } from 'chronicle-wire-ts';
import fc from 'fast-check';
import YAML from 'yaml';
import { Order, Trading } from '../../examples/trading.js';
import { fixture, fixtureText, jsonLines, publicPath } from '../support/files.js';
import { anyValue, richValue } from '../support/values.js';
import {
  awkwardString,
  convertToText,
  emptyWire,
  expectWireError,
  NAMED_TYPES,
  wireOver,
  withSettings,
} from '../support/wires.js';

const FORMATS = ['binary', 'text', 'yaml', 'json', 'jsonl', 'hex', 'dump'];

function viaBinary(input, options) {
  return convertToText(convert(input, { ...options, to: 'binary' }), { to: options.to });
}

describe('convert', () => {
  it('takes each public config from YAML to binary to JSON, equal to what the yaml package reads', function () {
    const folder = publicPath(this, 'configs');
    expect(readdirSync(folder)).to.not.be.empty;
    for (const name of readdirSync(folder)) {
      const yaml = readFileSync(join(folder, name), 'utf8');
      const documents = YAML.parseAllDocuments(yaml).map((document) => document.toJS());
      const json = viaBinary(yaml, { from: 'yaml', to: 'json' });
      expect(JSON.parse(json), name).to.deep.equal(documents.length === 1 ? documents[0] : documents);
      const again = YAML.parseAllDocuments(viaBinary(yaml, { from: 'yaml', to: 'yaml' }));
      expect(
        again.map((document) => document.toJS()),
        name,
      ).to.deep.equal(documents);
    }
  });

  it('accepts all of the public JSON test suite, equal to JSON.parse', function () {
    const cases = jsonLines(readFileSync(publicPath(this, 'json-test-suite.jsonl'), 'utf8'));
    expect(cases).to.have.length(95);
    for (const { id, json } of cases) {
      expect(JSON.parse(viaBinary(json, { from: 'json', to: 'json' })), id).to.deep.equal(JSON.parse(json));
    }
  });

  for (const [what, values, formats] of [
    ['any value through any chain of formats', anyValue, FORMATS],
    [
      'NaN and keys of any type through any chain that has no JSON',
      richValue,
      FORMATS.filter((it) => !it.startsWith('json')),
    ],
  ]) {
    it(`keeps ${what}, with no warning`, () => {
      fc.assert(
        fc.property(values, fc.array(fc.constantFrom(...formats), { minLength: 1, maxLength: 4 }), (value, chain) => {
          const wire = emptyWire('BINARY');
          wire.writeDocument(() => wire.valueOut.object(value));
          let [data, from] = [wire.bytes.toUint8Array(), 'binary'];
          for (const to of [...chain, 'binary']) [data, from] = [convert(data, { from, to, strict: true }), to];
          // The same text also means the same order, tags and kinds of number.
          expect(convertToText(data, { to: 'text' })).to.equal(
            convertToText(wire.bytes.toUint8Array(), { to: 'text' }),
          );
          const back = wireOver('BINARY', data);
          expect(back.readDocument(() => expect(back.valueIn.object()).to.deep.equal(value))).to.equal(true);
        }),
      );
    });
  }

  it('keeps any value through copyTo between wires', () => {
    const types = fc.constantFrom(...NAMED_TYPES);
    fc.assert(
      fc.property(awkwardString, anyValue, types, types, (name, value, from, to) => {
        const target = emptyWire(to);
        emptyWire(from).write(name).object(value).write('end').int32(7).copyTo(target);
        expect([target.read(name).object(), target.read('end').int32()]).to.deep.equal([value, 7]);
      }),
    );
  });

  for (const format of FORMATS) {
    it(`keeps key order, number kinds, look-alikes and empty containers through ${format}`, () => {
      const json =
        '{"b":1.0,"2":1,"1":9007199254740993,"big":123456789012345678901234567890,"zero":-0.0,"tiny":0.00073129846512345,' +
        '"s":["true","010","no","null","NaN"],"e":[{},[],{"de":{}}],"deps":{"@types/node":"20"},"t":{"@Order":{"id":1}}}\n';
      expect(convertToText(convert(json, { to: format }), { from: format, to: 'jsonl' })).to.equal(json);
    });
  }

  it('keeps digits that a double cannot hold, from text to text', () => {
    for (const format of ['yaml', 'text', 'json']) {
      const json = '[12345678901234567.89]\n';
      expect(convertToText(convert(json, { to: format }), { to: 'jsonl' })).to.equal(json);
    }
  });

  it('keeps non-finite floats, which JSON spells as strings', () => {
    const yaml = '- .nan\n- -.inf\n';
    expect(convertToText(convert(yaml, { to: 'text' }), { from: 'text', to: 'yaml' })).to.equal(yaml);
    expect(viaBinary(yaml, { to: 'jsonl' })).to.equal('["NaN","-Infinity"]\n');
  });

  it('writes block YAML that YAML 1.1 reads alike, with comments and integer keys', () => {
    const yaml = '# top\nname: "no"\nports:\n  # web\n  80: http\nscript: |\n  one\n  two\nlist:\n  - a: 1.0\n';
    expect(viaBinary(yaml, { to: 'yaml' })).to.equal(yaml);
    expect(convertToText(convert(yaml, { to: 'text' }), { from: 'text', to: 'yaml' })).to.equal(yaml);
  });

  it('expands aliases and merge keys, within a limit', () => {
    const yaml = 'a: &a {x: 1, y: 1}\nb: &b {x: 2, z: 2}\nc:\n  <<: [*a, *b]\n  y: 3\n';
    expect(JSON.parse(convertToText(yaml, { to: 'json' }))).to.deep.equal(YAML.parse(yaml, { merge: true }));
    const bomb = Array.from({ length: 30 }, (_, i) => `k${i}: &k${i} [${i ? `*k${i - 1}, *k${i - 1}` : 0}]`).join('\n');
    withSettings({ maxAliasValues: 1000 }, () =>
      expectWireError(() => convert(bomb, { to: 'json' }), { code: 'LIMIT_EXCEEDED' }),
    );
    expectWireError(() => convert('&a [*a]', { from: 'yaml', to: 'json' }), { code: 'UNSUPPORTED' });
  });

  it('makes an array of several documents in JSON, and a line each in JSON Lines', () => {
    const yaml = 'a: 1\n---\n[]\n---\n';
    expect(convertToText(yaml, { to: 'json' })).to.equal('[\n  {\n    "a": 1\n  },\n  [],\n  null\n]\n');
    expect(convertToText(yaml, { to: 'jsonl' })).to.equal('{"a":1}\n[]\nnull\n');
  });

  it('detects the format, the framing and UTF-16', () => {
    const padded = emptyWire('TEXT');
    padded.writeDocument(() => padded.write('a').text('é'));
    const bare = emptyWire('BINARY').write('a').text('é');
    const inputs = [
      '# À la carte\na: é',
      '# old Mac\r---\ra: é\r...\r',
      '{"a":"é"}\n...\n',
      'a: é',
      '{a: é}',
      '\ufeff {"a":"é"}',
      Buffer.from('\ufeffa: é', 'utf16le'),
      Buffer.from('\ufeffa: é', 'utf16le').swap16(),
    ];
    for (const input of [
      ...inputs,
      padded.bytes.toUint8Array(),
      bare.bytes.toUint8Array(),
      convert('a: é', { to: 'binary' }),
    ]) {
      expect(convertToText(input, { to: 'jsonl' })).to.equal('{"a":"é"}\n');
    }
    expect(JSON.parse(convertToText(fixture('objects/order.bin'), { to: 'json' }))['@Order'].symbol).to.equal('USDJPY');
  });

  describe('with a schema', () => {
    it('reaches the formats that have no names', () => {
      for (const to of ['raw', 'fieldless']) {
        expectWireError(() => convert('a: 1', { to }), { code: 'INVALID_USE' });
        const packed = convert(fixture('objects/order.yaml'), { to, schema: Order });
        const json = convertToText(packed, { from: to, to: 'json', schema: Order });
        expect(JSON.parse(json)).to.deep.equal({
          ...JSON.parse(fixtureText('objects/order.json'))['@Order'],
          side: 'BUY',
        });
      }
    });

    it("gives method calls Java's bytes", () => {
      const yaml = fixtureText('calls/trading.yaml').split('tick:')[0];
      expect(convert(yaml, { to: 'binary', schema: Trading })).to.deep.equal(
        fixture('calls/trading.bin').subarray(0, 151),
      );
    });

    it('refuses to drop what the schema does not name', () => {
      const yaml = fixtureText('objects/order.yaml').replace('id: 1', 'id: 1, note: x');
      expectWireError(() => convert(yaml, { to: 'raw', schema: Order }), {
        code: 'TYPE_MISMATCH',
        path: 'note',
        line: 2,
      });
      expectWireError(() => convert('heartbeat: {a: 1}', { to: 'binary', schema: Trading }), { code: 'TYPE_MISMATCH' });
      expectWireError(() => convert('other: 1', { to: 'binary', schema: Trading }), { code: 'TYPE_MISMATCH' });
    });
  });
});
