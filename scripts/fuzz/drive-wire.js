// Puts one input through the ways in which a user reads a wire.
import { deepStrictEqual } from 'node:assert';
import { inspect } from 'node:util';
import {
  Bytes,
  configure,
  convert,
  convertStream,
  methodReader,
  methodWriter,
  schemalessMethods,
  WireType,
} from 'chronicle-wire-ts';
import { Desk, MESSAGES } from './messages.js';

const FORMATS = ['yaml', 'text', 'json', 'jsonl', 'csv', 'binary', 'hex', 'dump'];
const FORMAT_OF = {
  BINARY: 'binary',
  COMPRESSED_BINARY: 'binary',
  FIELDLESS_BINARY: 'fieldless',
  RAW: 'raw',
  TEXT: 'text',
  YAML: 'yaml',
  YAML_ONLY: 'yaml',
  JSON: 'json',
  JSON_ONLY: 'json',
  JSONL: 'jsonl',
  CSV: 'csv',
};
const OUTPUTS = ['BINARY', 'TEXT', 'YAML_ONLY', 'JSON_ONLY', 'CSV'];
const VALUE_CALLS =
  `bool int8 uint16 int32 int64 float32 float64 text bytes uuid date time dateTime zonedDateTime asEnum
  typeLiteral typePrefix isPresent object object int32forBinding int64forBinding boolForBinding int64array`.split(
    /\s+/,
  );
const WIRE_CALLS = ['readEventName', 'readEventNumber', 'readEvent', 'readComment', 'readAllAsMap', 'toString'];
const ANY_METHODS = schemalessMethods({ chained: { route: true }, ids: { say: 7 } });
/** Most random calls are errors, and those of 100,000 tiny documents would alone pass the cap on time. */
const MOST_PROBED_DOCUMENTS = 1000;

const ignore = () => undefined;
const HANDLER = { trade: ignore, ping: ignore, say: ignore, route: () => ({ send: ignore }) };

const createOutput = (random) => WireType[random.pick(OUTPUTS)].apply(Bytes.elastic());

export async function driveWire(data, sample, context) {
  const { outcomes, random } = context;
  // A copy, since a bound value is written in place.
  const open = (type = sample.type) => WireType[type].apply(Bytes.wrap(new Uint8Array(data)));
  const readAll = (wire, read, most = Infinity) => {
    if (sample.isBare) return [read(wire)];
    const values = [];
    while (values.length < most && wire.readDocument((document) => values.push(read(document))));
    return values;
  };

  const schema = sample.schema ?? random.pick(MESSAGES).schema;
  const [generated, general] = [true, false].map((codegen) => {
    configure({ codegen });
    if (sample.methods !== undefined) readCalls(open(), context);
    return outcomes.attempt(() => readAll(open(), (wire) => wire.valueIn.object(schema)));
  });
  configure({ codegen: random.oneIn(2) });
  checkSame(generated.error?.message ?? generated, general.error?.message ?? general, outcomes, { schema });

  const type = random.oneIn(4) ? 'READ_ANY' : sample.type;
  const plain = outcomes.attempt(() => readAll(open(type), (wire) => wire.valueIn.object()));
  for (const value of [plain.value, generated.value]) {
    if (value !== undefined) outcomes.attempt(() => createOutput(random).valueOut.object(value));
  }
  outcomes.attempt(() => readAll(open(), (wire) => callAtRandom(wire, context, 2), MOST_PROBED_DOCUMENTS));
  outcomes.attempt(() => open().copyTo(createOutput(random)));
  if (sample.methods !== undefined) {
    const reader = methodReader(open(), ANY_METHODS, methodWriter(createOutput(random), ANY_METHODS));
    outcomes.drain(() => reader.readOne());
  }
  await driveConversions(data, { from: FORMAT_OF[sample.type], schema: sample.schema ?? sample.methods }, context);
}

/** @param source a wire or a tailer */
export function readCalls(source, { outcomes, random }) {
  const options = random.pick([
    {},
    { reuseArguments: true },
    { filters: { say: (text) => text === 'hello' }, onUnhandled: (_, value) => value.object() },
  ]);
  const reader = methodReader(source, Desk, HANDLER, options);
  outcomes.drain(() => reader.readOne());
}

export async function driveConversions(data, { from, schema }, { outcomes, random }) {
  const needsSchema = from === 'raw' || from === 'fieldless';
  for (const isTyped of [needsSchema, schema !== undefined]) {
    const options = {
      from: needsSchema || !random.oneIn(4) ? from : undefined,
      to: random.pick(isTyped ? [...FORMATS, 'raw', 'fieldless'] : FORMATS),
      schema: isTyped ? schema : undefined,
      ...random.pick([{}, {}, {}, { sortKeys: true }, { strict: true }, { comments: false }]),
    };
    const whole = outcomes.attempt(() => Buffer.from(convert(data, options)).toString('latin1'));
    if (random.oneIn(2)) continue;
    const streamed = await outcomes.attemptAsync(async () => {
      const chunks = [];
      for await (const chunk of convertStream(cutUp(data, random), options)) chunks.push(chunk);
      return Buffer.concat(chunks).toString('latin1');
    });
    checkSame(streamed.value, whole.value, outcomes, options);
  }
}

export function cutUp(data, random) {
  const chunks = [];
  for (let at = 0; at < data.length; at += chunks.at(-1).length) {
    chunks.push(data.subarray(at, at + random.size(data.length)));
  }
  return chunks;
}

/** Two paths that the docs say cannot disagree. */
function checkSame(first, second, outcomes, options) {
  try {
    deepStrictEqual(first, second);
  } catch (error) {
    outcomes.finds.push(new Error(`two paths disagree, with ${inspect(options, { depth: 0 })}: ${error.message}`));
  }
}

/** Goes on after each error, as a hand-written reader may. */
function callAtRandom(wire, context, depth) {
  const { outcomes, random } = context;
  for (let calls = 0; calls < 4; calls++) {
    outcomes.attempt(() => {
      if (random.oneIn(5)) return wire[random.pick(WIRE_CALLS)]();
      const value = random.oneIn(4) ? wire.valueIn : wire.read(...random.pick([[], [], [], ['id'], ['counts'], [7]]));
      if (depth === 0 || random.oneIn(2)) return value[random.pick(VALUE_CALLS)]();
      if (random.oneIn(3)) return value.sequence((items) => items.hasNextSequenceItem() && items.object());
      return value.marshallable((inner) => callAtRandom(inner, context, depth - 1));
    });
  }
}
