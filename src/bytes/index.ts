export { Bytes, type ElasticOptions } from './bytes.js';
export type { BytesStore } from './bytes-store.js';
export type { CompactType } from './compact-numbers.js';
export type { ByteOrder } from './widths.js';
export { type Place, WireError, type WireErrorCode } from './wire-error.js';
