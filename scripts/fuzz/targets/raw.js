import { MESSAGES, samplesOf } from '../messages.js';

export { driveWire as drive } from '../drive-wire.js';
export { RAW_TOKENS as tokens } from '../tokens.js';

export const createSamples = () => samplesOf('RAW', MESSAGES);
