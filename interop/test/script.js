// A script is a list of [wire call, argument, value?], where a value is [value call, argument]. Both sides run it.
import { expect } from 'chai';
import { BinaryWire, Bytes, WireType } from 'chronicle-wire-ts';
import { toHex } from '../../test/support/wires.js';

const BINARY_OPTIONS = { NUMERIC: { numericFields: true }, FIXED: { fixed: true } };
const DOCUMENTS = { data: {}, metaData: { metaData: true }, notComplete: { notComplete: true } };
const BYTE_CALLS = /^(?:gzip|lzw|bytesStore|byteArrayObject)$/;

export const bitsOf = (double) => new BigInt64Array(Float64Array.of(double).buffer)[0];

export function wireOf(type, bytes = Bytes.elastic()) {
  return type in BINARY_OPTIONS ? new BinaryWire(bytes, BINARY_OPTIONS[type]) : WireType[type].apply(bytes);
}

/** The script as Script.java takes it. */
export function wordsOf(script) {
  return script.flatMap(([call, argument = '', value]) => {
    if (call in DOCUMENTS) return [call, '', ...wordsOf(argument), 'end'];
    return [call, argument, ...(value === undefined ? [] : valueWords(value))];
  });
}

function valueWords([call, argument]) {
  if (call === 'marshallable') return [call, '', ...wordsOf(argument), 'end'];
  if (call === 'sequence') return [call, '', ...argument.flatMap(valueWords), 'end'];
  if (argument instanceof Uint8Array) return [call, toHex(argument)];
  return [call, /float/i.test(call) ? bitsOf(argument) : argument];
}

export function writeScript(wire, script) {
  for (const [call, argument, value] of script) {
    if (call in DOCUMENTS) wire.writeDocument(() => writeScript(wire, argument), DOCUMENTS[call]);
    else if (value === undefined) wire[call](argument);
    else writeValue(wire[call](argument), value);
  }
  return wire;
}

function writeValue(out, [call, argument]) {
  if (call === 'marshallable') out.marshallable((wire) => writeScript(wire, argument));
  else if (call === 'sequence') out.sequence((items) => argument.map((item) => writeValue(items, item)));
  else if (call === 'gzip' || call === 'lzw') out.compress(call, argument);
  else out[BYTE_CALLS.test(call) ? 'bytes' : call](argument);
}

export function checkScript(wire, script) {
  for (const [, key, value] of script) if (value !== undefined) checkValue(wire.read(key), value);
  return true;
}

function checkValue(valueIn, [call, argument]) {
  if (call === 'marshallable') {
    expect(valueIn.marshallable((wire) => checkScript(wire, argument))).to.equal(true);
  } else if (call === 'sequence') {
    expect(valueIn.sequence((items) => argument.map((item) => checkValue(items, item)))).to.have.length(
      argument.length,
    );
  } else {
    const plain = call.replace(/^fixed|_0x$/, '').replace(/^[IF]/, (letter) => letter.toLowerCase());
    expect(valueIn[BYTE_CALLS.test(call) ? 'bytes' : call === 'null' ? 'text' : plain]()).to.deep.equal(argument);
  }
}
