export { Bytes, type ElasticOptions } from './bytes.js';
export { type Place, WireError, type WireErrorCode } from './wire-error.js';
