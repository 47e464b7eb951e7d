import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { convert } from 'chronicle-wire-ts';
import { convertToText, expectWireError, warningsOf } from '../support/wires.js';

const CLEAN = '{"name":"Zoë €","list":[1,2],"text":"a\\nb\\n"}\n';
const SOURCES = {
  yaml: 'name: Zoë €\nlist:\n  - 1\n  - 2\ntext: |\n  a\n  b\n',
  json: '{\n  "name": "Zoë €",\n  "list": [1, 2],\n  "text": "a\\nb\\n"\n}\n',
};
const inWindows1252 = (text) => Buffer.from(text.replace('€', '\x80'), 'latin1');

describe('files as people save them', () => {
  for (const [format, text] of Object.entries(SOURCES)) {
    for (const [name, input] of Object.entries({
      'a byte-order mark': `\ufeff${text}`,
      'UTF-16LE': Buffer.from(`\ufeff${text}`, 'utf16le'),
      'UTF-16BE': Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
      'UTF-16 with no mark': Buffer.from(text, 'utf16le'),
      CRLF: text.replaceAll('\n', '\r\n'),
      'tabs after colons': text.replaceAll(': ', ':\t'),
    })) {
      it(`${format} with ${name} gives the clean result`, () => {
        for (const from of [format, undefined])
          expect(convertToText(input, { from, to: 'jsonl', strict: true })).to.equal(CLEAN);
      });
    }

    it(`${format} in Windows-1252 is named, and read once its encoding is given`, () => {
      const error = expectWireError(() => convert(inWindows1252(text), { to: 'jsonl' }), {
        code: 'MALFORMED',
        line: format === 'yaml' ? 1 : 2,
      });
      expect(error.message).to.contain('windows-1252');
      expect(convertToText(inWindows1252(text), { to: 'jsonl', encoding: 'windows-1252' })).to.equal(CLEAN);
      expect(convertToText(Buffer.from(`\ufeff${text}`), { to: 'jsonl', encoding: 'windows-1252' })).to.equal(CLEAN);
    });
  }

  it('JSON may have tabs, comments and trailing commas, and its comments reach YAML', () => {
    const json = '// top\n{\n\t/* who */\n\t"name": "Zoë €",\n\t"list": [1, 2,],\n\t"text": "a\\nb\\n", // last\n}\n';
    expect(convertToText(json, { to: 'jsonl' })).to.equal(CLEAN);
    expect(convertToText(json, { to: 'yaml' }).match(/# \w+/g)).to.deep.equal(['# top', '# who', '# last']);
    expect(convertToText('{"a":{"@T":/* c */{"x":1}}}', { to: 'yaml' })).to.contain('# c');
    expect(convertToText('{/* a */ "@T" /* b */ : /* c */ [1] /* d */}', { to: 'jsonl' })).to.equal('{"@T":[1]}\n');
  });

  it('tabs that indent YAML, UTF-32 and cut UTF-16 are named', () => {
    expect(expectWireError(() => convert('a:\n\tb: 1\n', { to: 'json' }), { line: 2 }).message).to.match(/tabs/i);
    expect(() => convert(Uint8Array.of(255, 254, 0, 0, 97, 0, 0, 0), { to: 'json' })).to.throw(/UTF-32/);
    expectWireError(() => convert(Buffer.from('\ufeffa: 123', 'utf16le').subarray(0, -1), { to: 'json' }), {
      code: 'TRUNCATED',
    });
  });

  for (const [input, pattern] of [
    ['id\n1\n2\n', /format cannot be told/],
    ['a=1\nb=2\n', /format cannot be told/],
    ['a,b,c\n1,2\n3,4,5\n', /format cannot be told/],
    ['null\n{"a":1}\n', /format cannot be told/],
    ['{\n  name: "x", // the name\n  n: 2\n}', /key in double quotes/],
    [inWindows1252('Ärger,city\n1,2\n'), /windows-1252/],
    [inWindows1252('Über: 1\n'), /windows-1252/],
    [gzipSync('a: 1'), /gzip/],
    [Buffer.from('504b030414000600', 'hex'), /zip file or a workbook/],
  ]) {
    it(`${JSON.stringify(String(input).slice(0, 12))} with no format is named, not misread`, () => {
      expect(expectWireError(() => convert(input, { to: 'json' }), { name: 'WireError' }).message).to.match(pattern);
    });
  }

  it("NaN is a float in Chronicle's text, named or not, and a string in a YAML config", () => {
    expect(convertToText(convert('a: .nan\nb: -.inf\n', { to: 'text' }), { to: 'yaml' })).to.equal(
      'a: .nan\nb: -.inf\n',
    );
    expect(convertToText('a: NaN\n', { to: 'jsonl', strict: true })).to.equal('{"a":"NaN"}\n');
  });

  it('a repeated key is an error in YAML, and in JSON a warning with the result of JSON.parse', () => {
    expect(expectWireError(() => convert('a: 1\nb: 2\na: 3\n', { to: 'json' }), { line: 3 }).message).to.contain(
      '"a" appears twice',
    );
    const json = '{"a":1,"b":{"c":[1],"c":{"d":2}},"a":2,"a":3}';
    expect(
      warningsOf(() => expect(convertToText(json, { to: 'jsonl' })).to.equal(`${JSON.stringify(JSON.parse(json))}\n`)),
    ).to.have.length(2);
  });
});
