import { expect } from 'chai';
import { configure, convert, convertStream, WireError } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { BinaryToJson } from '../../dist/wire/convert/direct/binary-to-json.js';
import { DECLINED } from '../../dist/wire/convert/direct/direct-copy.js';
import { JsonToBinary } from '../../dist/wire/convert/direct/json-to-binary.js';
import { richValue } from '../support/values.js';
import { awkwardString, emptyWire, fromHex, toHex } from '../support/wires.js';

const TO_BINARY = { from: 'jsonl', to: 'binary' };
const TO_JSON = { from: 'binary', to: 'jsonl' };
const encode = (text) => new TextEncoder().encode(text);

/** All that a user sees of a conversion. */
async function outcomeOf(chunks, options, limits) {
  const outcome = { output: '', warnings: [], error: undefined };
  const before = configure(limits);
  try {
    for await (const chunk of convertStream(chunks, { ...options, onWarning: (it) => outcome.warnings.push(it) }))
      outcome.output += toHex(chunk);
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    outcome.error = `${error.code} ${error.offset} ${error.message}`;
  } finally {
    configure(before);
  }
  return outcome;
}

/** Converts with and without the direct copy, and returns how many documents that took. */
async function compare(Direct, chunks, options, limits = {}) {
  const { copyDocument } = Direct.prototype;
  let copied = 0;
  try {
    Direct.prototype.copyDocument = () => DECLINED;
    const general = await outcomeOf(chunks, options, limits);
    Direct.prototype.copyDocument = function () {
      const next = copyDocument.call(this);
      if (next !== DECLINED) copied++;
      return next;
    };
    expect(await outcomeOf(chunks, options, limits)).to.deep.equal(general);
  } finally {
    Direct.prototype.copyDocument = copyDocument;
  }
  return copied;
}

const often = (arbitrary, weight) => ({ arbitrary, weight });
const space = fc.constantFrom('', '', '', '', ' ', '\t', '\r\n ');
const quoted = fc.oneof(
  often(awkwardString.map(JSON.stringify), 3),
  fc.string({ unit: fc.constantFrom(...'abé한日😀"\n'), maxLength: 120, size: 'max' }).map(JSON.stringify),
  fc.integer({ min: 29, max: 33 }).map((length) => `"${'k'.repeat(length)}"`),
  fc.constantFrom('"\\u0061"', '"\\/"', '"\\ud83d\\ude00"', '"@\\u0073x"', '"\\u0040Order"', '"7"', '"$ref"', '"é"'),
);
const key = fc.oneof(quoted, fc.constantFrom('"a"', '"b"', '"c"', '"id"', '"price"', '"@type"'));
const number = fc.oneof(
  fc.integer().map(String),
  fc.stringMatching(/^-?(0|[1-9]\d{0,8})\.\d{1,9}$/),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
  fc.tuple(fc.nat(110), fc.integer({ min: -1, max: 1 }), fc.constantFrom(1n, -1n)).map(nearPowerOfTwo),
  fc.stringMatching(/^-?(0|[1-9]\d{0,18})(\.\d{1,18})?([eE][-+]?\d{1,2})?$/),
  fc.constantFrom('0', '-0', '0.0', '-0.0', '1.0', '1e2', '4.9e-324', '3e-324', '1e999', '0x1f', '01', '1.', '-'),
);

function nearPowerOfTwo([power, step, sign]) {
  return String(sign * (2n ** BigInt(power) + BigInt(step)));
}

const { container } = fc.letrec((tie) => {
  const padded = (text) => fc.tuple(space, text, space).map((parts) => parts.join(''));
  const scalar = fc.oneof(often(number, 2), often(quoted, 2), fc.constantFrom('true', 'false', 'null'));
  const value = padded(fc.oneof({ maxDepth: 4 }, often(scalar, 3), tie('container')));
  const member = fc.tuple(padded(key), value).map((parts) => parts.join(':'));
  return {
    container: fc.oneof(
      often(
        fc.array(member, { maxLength: 4 }).map((members) => `{${members}}`),
        3,
      ),
      fc.array(value, { maxLength: 4 }).map((items) => `[${items}]`),
    ),
  };
});
const ending = fc.oneof(
  often(fc.constant('\n'), 6),
  fc.constantFrom('', '\r\n', ' // note\n', '\n/* note */', '\n1\n'),
);
const jsonLines = fc
  .array(fc.tuple(container, ending), { minLength: 1, maxLength: 4 })
  .map((lines) => encode(lines.flat().join('')));

/** The documents that come before any error. */
async function binaryOf(lines) {
  return fromHex((await outcomeOf([lines], TO_BINARY, {})).output);
}

const richDocuments = fc.array(fc.tuple(richValue, fc.boolean()), { minLength: 1, maxLength: 3 }).map((documents) => {
  const wire = emptyWire('BINARY');
  for (const [value, metaData] of documents) wire.writeDocument(() => wire.write('v').object(value), { metaData });
  return wire.bytes.toUint8Array();
});

/** Each edit takes out some bytes and puts in others. */
const editsWith = (byte) =>
  fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 1, 1), fc.array(byte, { maxLength: 1 })), { maxLength: 2 });
const textEdits = editsWith(fc.oneof(fc.nat(255), fc.constantFrom(...encode('{}[]",:\\/@-.e0 \n'))));
const binaryEdits = editsWith(fc.oneof(fc.nat(255), fc.integer({ min: 0x80, max: 0xc2 }), fc.nat(8)));
const run = fc.record({
  chunkBytes: fc.oneof(fc.constant(Infinity), fc.integer({ min: 5, max: 60 })),
  strict: fc.boolean(),
  limits: fc.oneof(
    often(fc.constant({}), 5),
    fc.record({ maxDepth: fc.integer({ min: 1, max: 3 }) }),
    fc.record({ maxTextValues: fc.integer({ min: 1, max: 12 }) }),
    fc.record({ maxDocumentBytes: fc.integer({ min: 1, max: 100 }) }),
  ),
});

/** Compares the data as it is, and then edited. */
async function compareEdited(Direct, options, data, edits, { chunkBytes, strict, limits }) {
  const edited = [...data];
  for (const [at, removed, added] of edits) edited.splice(at % (data.length + 1), removed, ...added);
  let copied = 0;
  for (const input of [data, Uint8Array.from(edited)]) {
    const chunks = [];
    for (let at = 0; at < input.length; at += chunkBytes) chunks.push(input.subarray(at, at + chunkBytes));
    copied += await compare(Direct, chunks, { ...options, strict }, limits);
  }
  return copied;
}

describe('direct copies', function () {
  this.timeout(0);
  const { numRuns } = fc.readConfigureGlobal();

  it('give the output, warnings and errors of the general path, from JSON to binary', async () => {
    let copied = 0;
    await fc.assert(
      fc.asyncProperty(jsonLines, textEdits, run, async (...drawn) => {
        copied += await compareEdited(JsonToBinary, TO_BINARY, ...drawn);
      }),
    );
    expect(copied).to.be.above(numRuns);
  });

  it('give the output, warnings and errors of the general path, from binary to JSON', async () => {
    let copied = 0;
    await fc.assert(
      fc.asyncProperty(jsonLines, richDocuments, binaryEdits, run, async (lines, rich, ...drawn) => {
        for (const data of [await binaryOf(lines), rich])
          copied += await compareEdited(BinaryToJson, TO_JSON, data, ...drawn);
      }),
    );
    expect(copied).to.be.above(numRuns);
  });

  const SAMPLE = '{"a":[-1.5,{"b":"é😀\\n"},{},[]],"b":true,"7":9007199254740993,"日":null}\n';

  it('agree with it on each byte of a document replaced by those that mean most', async () => {
    const cases = [
      [JsonToBinary, TO_BINARY, encode(SAMPLE), [...encode('}]",:\\/a0e\n'), 0xed]],
      [BinaryToJson, TO_JSON, convert(SAMPLE, TO_BINARY), fromHex('00 01 40 61 80 8a 8f b6 b8 bd c0 e0 f0')],
    ];
    for (const [Direct, options, data, bytes] of cases) {
      expect(await compare(Direct, [data], options)).to.equal(1);
      for (let at = 0; at < data.length; at++) {
        for (const byte of bytes) await compare(Direct, [data.with(at, byte), data], options);
      }
    }
  });

  it('agree with it at the edge of each limit', async () => {
    for (const name of ['maxDepth', 'maxTextValues', 'maxDocumentBytes']) {
      for (let limit = 1; limit < (name === 'maxDocumentBytes' ? 100 : 20); limit++) {
        await compare(JsonToBinary, [SAMPLE + SAMPLE], TO_BINARY, { [name]: limit });
        await compare(BinaryToJson, [convert(SAMPLE + SAMPLE, TO_BINARY)], TO_JSON, { [name]: limit });
      }
    }
  });

  it('leave a key repeated in a wide object to it, and number the documents as it does', async () => {
    const members = Array.from({ length: 100 }, (_, i) => `"k${i}":${i}`);
    const lines = `{${members}}\n{${members},"\\u006b50":0}\n{${members}}\n`;
    expect(await compare(JsonToBinary, [lines], TO_BINARY)).to.equal(2);
    expect((await outcomeOf([lines], TO_BINARY, {})).warnings.map(({ document }) => document)).to.deep.equal([2]);
  });

  it('give a long name the same code wherever the stream was cut', async () => {
    const lines = ['{"a":{"b":1}}\n', `{"a":"abcd","${'k'.repeat(40)}":1}\n`];
    expect((await outcomeOf(lines, TO_BINARY, {})).output).to.equal(toHex(convert(lines.join(''), TO_BINARY)));
  });
});
