import { expect } from 'chai';
import { Bytes, configure, convert, WireError, WireType } from 'chronicle-wire-ts';
import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20_240_229), numRuns: Number(process.env.RUNS ?? 200) });

// Tests that are about warnings collect them.
configure({ onWarning: () => undefined });

export const NAMED_TYPES = ['BINARY', 'TEXT', 'YAML', 'YAML_ONLY', 'JSON', 'JSON_ONLY'];
export const ALL_TYPES = [...NAMED_TYPES, 'FIELDLESS_BINARY', 'RAW'];

export const emptyWire = (type) => WireType[type].apply(Bytes.elastic());
export const wireOver = (type, data) =>
  WireType[type].apply(typeof data === 'string' ? Bytes.from(data) : Bytes.wrap(data));

export const fromHex = (hex) => new Uint8Array(Buffer.from(hex.replaceAll(' ', ''), 'hex'));
export const toHex = (data) => Buffer.from(data).toString('hex');
export const hexOf = (wire) => toHex(wire.bytes.toUint8Array());
export const convertToText = (input, options) => Bytes.wrap(convert(input, options)).toString();

/** Any UTF-16, lone surrogates included, leaning towards what text formats give a meaning to. */
export const awkwardString = fc.oneof(
  fc.string(),
  fc.string({ unit: fc.integer({ min: 0, max: 0xffff }).map((unit) => String.fromCharCode(unit)), maxLength: 40 }),
  fc.string({ unit: fc.constantFrom(...' \t\n\r"\'\\#:,-?!&*|>@%[]{}.01aeE~<é😀'), maxLength: 8 }),
  fc.constantFrom(
    'true',
    'null',
    'NaN',
    '.inf',
    '010',
    '1e3',
    '...',
    '---',
    '<<',
    '@Order',
    '@😀',
    '@types/node',
    '__proto__',
  ),
);

/** Asserts that `action` throws a WireError with these properties, and returns it. */
export function expectWireError(action, properties) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    expect(error, error.message).to.include(properties);
    return error;
  }
  return expect.fail(`expected a WireError with ${JSON.stringify(properties)}`);
}

export function withSettings(settings, action) {
  const before = configure(settings);
  try {
    return action();
  } finally {
    configure(before);
  }
}

/** The messages of the warnings that `action` causes. */
export function warningsOf(action) {
  const messages = [];
  withSettings({ onWarning: ({ message }) => messages.push(message) }, action);
  return messages;
}

/** Declares a suite twice: once with generated code and once without. */
export function describeBothCodecs(title, declare) {
  for (const codegen of [true, false]) {
    describe(`${title} (codegen ${codegen ? 'on' : 'off'})`, () => {
      beforeEach(() => configure({ codegen }));
      afterEach(() => configure({ codegen: true }));
      declare();
    });
  }
}

/** The data with a few bytes changed. */
export function changesTo(data) {
  const change = fc.tuple(fc.nat(data.length - 1), fc.nat(255));
  return fc.array(change, { minLength: 1, maxLength: 3 }).map((changes) => {
    const changed = data.slice();
    for (const [at, byte] of changes) changed[at] = byte;
    return changed;
  });
}

/** Writes the value as a field and reads it back, checking that the next field is still in its place. */
export function roundTrip(type, value, schema, readAs = schema) {
  const wire = emptyWire(type).write('v').object(value, schema).write('end').int32(7);
  const read = wire.read('v').object(readAs);
  expect(wire.read('end').int32()).to.equal(7);
  return read;
}

/** Makes a wire take no shortcut, so that it shows what each shortcut must give. */
export function withoutShortcuts(wire) {
  wire.format.reader.layout = undefined;
  wire.format.writer.layout = undefined;
  return wire;
}

/** The result of `action`, or the code and message of its WireError. */
export function outcomeOf(action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    return `${error.code}: ${error.message}`;
  }
}
