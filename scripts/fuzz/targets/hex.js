import { Bytes, convert, WireType } from 'chronicle-wire-ts';
import { driveConversions } from '../drive-wire.js';
import { javaSample } from '../java-samples.js';
import { LOOSE, MESSAGES, samplesOf, valueCallsSample } from '../messages.js';

export { LISTING_TOKENS as tokens } from '../tokens.js';

export function createSamples() {
  const binary = [...samplesOf('BINARY', [...MESSAGES, LOOSE]), valueCallsSample('BINARY')];
  const listings = binary.flatMap(({ name, data, schema, methods }) =>
    [
      ['hex', convert(data, { from: 'binary', to: 'hex' })],
      ['dump', convert(data, { from: 'binary', to: 'dump' })],
      ['hex', Bytes.wrap(data).toHexString()],
    ].map(([from, text], n) => ({ name: `${name} ${n}`, from, data: Buffer.from(text), schema, methods })),
  );
  return [
    ...listings,
    javaSample('calls/trading.hex.txt', { from: 'hex' }),
    javaSample('calls/trading.dump.txt', { from: 'dump' }),
    javaSample('queues/small.dump.txt', { from: 'dump' }),
  ];
}

export function drive(data, { from, schema, methods }, context) {
  if (from === 'hex') context.outcomes.attempt(() => WireType.BINARY.fromString(data.toString(), schema));
  return driveConversions(data, { from, schema: schema ?? methods }, context);
}
