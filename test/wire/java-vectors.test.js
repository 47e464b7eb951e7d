import { expect } from 'chai';
import { fixtureText, jsonLines } from '../support/files.js';
import { emptyWire, fromHex, hexOf, wireOver } from '../support/wires.js';

const VECTORS = jsonLines(fixtureText('wire-vectors.jsonl'));
const PARSERS = { int64: BigInt, float64: Number, float32: (text) => Math.fround(Number(text)), bytes: fromHex };
const parse = (call, argument) => PARSERS[call]?.(argument) ?? argument;

function writeFields(wire, fields) {
  for (const [key, call, argument] of fields) writeValue(wire.write(key), call, argument);
}

function writeValue(out, call, argument) {
  if (call === 'marshallable') out.marshallable((wire) => writeFields(wire, argument));
  else if (call === 'typedMarshallable') out.typedMarshallable(argument[0], (wire) => writeFields(wire, argument[1]));
  else if (call === 'sequence') out.sequence((items) => argument.map((item) => writeValue(items, ...item)));
  else out[call](parse(call, argument));
}

function checkFields(wire, fields) {
  for (const [key, call, argument] of fields) checkValue(wire.read(key), call, argument);
  return true;
}

function checkValue(value, call, argument) {
  if (call === 'typedMarshallable') {
    expect(value.typePrefix()).to.equal(argument[0]);
    checkValue(value, 'marshallable', argument[1]);
  } else if (call === 'marshallable') {
    expect(value.marshallable((wire) => checkFields(wire, argument))).to.equal(true);
  } else if (call === 'sequence') {
    const hasMore = value.sequence((items) => {
      for (const item of argument) checkValue(items, ...item);
      return items.hasNextSequenceItem();
    });
    expect(hasMore).to.equal(false);
  } else {
    expect(value.isPresent()).to.equal(true);
    expect(value[call === 'null' ? 'text' : call]()).to.deep.equal(parse(call, argument));
  }
}

function eachVector(check) {
  const failures = [];
  for (const vector of VECTORS) {
    try {
      check(vector);
    } catch (error) {
      failures.push(`${vector.name}: ${error.message}`);
    }
  }
  expect(failures).to.deep.equal([]);
}

describe("Java's wire vectors", () => {
  it('are all here', () => expect(VECTORS).to.have.length(783));

  for (const [type, column = type] of [
    ['BINARY'],
    ['FIELDLESS_BINARY'],
    ['RAW'],
    ['TEXT'],
    ['YAML_ONLY', 'TEXT'],
    ['JSON_ONLY'],
  ]) {
    const isText = column === 'TEXT' || column === 'JSON_ONLY';

    it(`${type} reads each of Java's outputs`, () =>
      eachVector(({ java, fields }) => {
        if (column in java) checkFields(wireOver(type, isText ? java[column] : fromHex(java[column])), fields);
      }));

    it(`${type} writes what Java writes, and reads it back`, () =>
      eachVector(({ java, fields, exact }) => {
        const wire = emptyWire(type);
        writeFields(wire, fields);
        if (exact.includes(column)) expect(isText ? wire.toString() : hexOf(wire)).to.equal(java[column]);
        if (column === 'JSON_ONLY' && column in java) expect(JSON.parse(wire)).to.deep.equal(JSON.parse(java[column]));
        checkFields(wire, fields);
      }));
  }
});
