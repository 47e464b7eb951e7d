import { javaSample } from '../java-samples.js';
import { LOOSE, MESSAGES, samplesOf, valueCallsSample } from '../messages.js';

export { driveWire as drive } from '../drive-wire.js';
export { BINARY_TOKENS as tokens } from '../tokens.js';

export const createSamples = () => [
  ...samplesOf('BINARY', [...MESSAGES, LOOSE]),
  ...samplesOf('FIELDLESS_BINARY', MESSAGES),
  ...samplesOf('COMPRESSED_BINARY', [LOOSE]),
  valueCallsSample('BINARY'),
  javaSample('calls/trading.bin', { type: 'BINARY' }),
  javaSample('objects/book.bin', { type: 'BINARY', isBare: true }),
];
