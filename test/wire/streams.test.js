import { expect } from 'chai';
import { convert, convertStream, WireError } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { fixture } from '../support/files.js';
import { convertToText, emptyWire, expectWireError, withSettings } from '../support/wires.js';

const LINES = ['{"a":1,"b":"é 😀 }{ \\n---\\n"}\n', '{"a":2.5,"b":"x,\\"y"}\n', '{"a":-30,"b":null}\n'];
const encode = (text) => new TextEncoder().encode(text);
const many = LINES.join('').repeat(15);

function sizedText() {
  const wire = emptyWire('TEXT');
  for (const text of ['a', 'bc', 'def', 'ghij']) wire.writeDocument(() => wire.write('a').text(text));
  return wire.bytes.toUint8Array();
}

const INPUTS = {
  ...Object.fromEntries(
    ['binary', 'jsonl', 'json', 'yaml', 'text', 'csv', 'hex', 'dump'].map((to) => [to, convert(many, { to })]),
  ),
  'JSON with nothing between': encode(many.replaceAll('}\n', '}')),
  'JSON with comments': encode('// top\n{"a": /* } \n */ [1,\n2,],\n} // end\n'.repeat(30)),
  'YAML with directives and CRLF': encode('%YAML 1.2\r\n# c\r\n---\r\na: |\r\n  x\r\n...\r\n'.repeat(40)),
  'CSV with a title and doubtful numbers': encode(`Title\r\n\r\na;b\r\n${'1,234;"x\r\ny"\r\n'.repeat(90)}0,5;z`),
  'UTF-16': new Uint8Array(Buffer.from(`\ufeff${many}`, 'utf16le')),
  'bare binary': fixture('objects/book.bin'),
  'size-prefixed text': sizedText(),
  'binary with zeros after': Uint8Array.from([...convert(many, { to: 'binary' }), ...new Uint8Array(99)]),
  'bad JSON Lines': encode(`${many}{"a": tru}\n${many}`),
  'bad UTF-16': new Uint8Array(Buffer.from(`\ufeff${many}"\ud83d"\n${many}`, 'utf16le')),
  'bad fields with no braces': encode(`${many}"a":1\n,"b":2\n`),
  'bad YAML': encode(`${'a: 1\n---\n'.repeat(200)}b: [\n---\n`),
};

/** The output, and the error if there is one. */
async function run(chunks, options) {
  const output = [];
  try {
    for await (const chunk of convertStream(chunks, options)) output.push(chunk);
    return { text: Buffer.concat(output).toString() };
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    return { text: Buffer.concat(output).toString(), error: `${error.code} ${error.message} ${error.offset}` };
  }
}

function* inChunks(data, sizes) {
  for (let [at, i] = [0, 0]; at < data.length; at += sizes[i++ % sizes.length])
    yield data.slice(at, at + sizes[i % sizes.length]);
}

describe('convertStream', () => {
  for (const [name, data] of Object.entries(INPUTS)) {
    it(`gives the same for ${name} however it is cut into chunks`, async () => {
      const whole = await run([data], { to: 'jsonl' });
      expect(whole.text).to.not.equal('');
      expect(whole.error === undefined).to.equal(!name.startsWith('bad'));
      if (whole.error === undefined) expect(whole.text).to.equal(convertToText(data, { to: 'jsonl' }));
      for (const sizes of [
        [1],
        [2],
        [3],
        ...fc.sample(fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1 }), 12),
      ]) {
        expect(await run(inChunks(data, sizes), { to: 'jsonl' }), `${sizes}`).to.deep.equal(whole);
      }
    });
  }

  it('joins a surrogate pair that two strings share', async () => {
    expect(await run(inChunks(many, [1]), { to: 'jsonl' })).to.deep.equal({ text: many });
  });

  for (const [from, first] of [
    ['jsonl', encode(LINES[0])],
    ['binary', convert(LINES[0], { to: 'binary' })],
    ['text', convert(LINES[0], { to: 'text' })],
    ['yaml', encode('a: 1\n---\n')],
    ['csv', convert(LINES[0], { to: 'csv' })],
  ]) {
    it(`gives out a whole ${from} document before it asks for more`, async () => {
      function* source() {
        yield first;
        expect.fail('the output waited for more input');
      }
      const stream = convertStream(source(), { from, to: 'jsonl' });
      expect(Buffer.from((await stream.next()).value).toString()).to.match(/^\{"a":1.*\}\n$/);
      await stream.return();
    });
  }

  for (const from of ['binary', 'jsonl']) {
    it(`reports ${from} that is cut inside a document as truncated, after the documents before it`, async () => {
      const documents = LINES.map((line) => convert(line, { to: from }));
      const data = Buffer.concat(documents);
      const ends = documents.map((_, i) => Buffer.concat(documents.slice(0, i + 1)).length - Number(from === 'jsonl'));
      for (let cut = 1; cut < data.length; cut++) {
        const { text, error } = await run([data.subarray(0, cut)], { from, to: 'jsonl' });
        expect(text).to.equal(LINES.slice(0, ends.filter((end) => end <= cut).length).join(''));
        if (ends.includes(cut) || (from === 'jsonl' && ends.includes(cut - 1))) expect(error).to.equal(undefined);
        else expect(error, `${cut}`).to.match(/^TRUNCATED/);
      }
    });
  }

  it('holds no more of one document than maxDocumentBytes, but takes any number of them', async () => {
    const long = `{"a":"${'x'.repeat(5000)}","b":1}\n`;
    for (const from of ['binary', 'jsonl', 'json', 'yaml', 'text', 'csv']) {
      const data = convert(long, { to: from });
      withSettings({ maxDocumentBytes: 2000 }, () => {
        expectWireError(() => convert(data, { from, to: 'jsonl' }), { code: 'LIMIT_EXCEEDED' });
        if (from !== 'json')
          expect(convertToText(convert(many.repeat(9), { to: from }), { from, to: 'jsonl' })).to.equal(many.repeat(9));
      });
    }
  });
});
