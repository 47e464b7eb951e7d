export { Bytes, type ElasticOptions } from './bytes.js';
export type { BytesStore } from './bytes-store.js';
export type { CompactType } from './compact-numbers.js';
export type { StructField, StructFields, StructShape } from './struct/field-types.js';
export type { StructOptions } from './struct/layout.js';
export type { Struct, StructClass, StructInit, ViewOptions } from './struct/struct.js';
export type { ByteOrder } from './widths.js';
export { type Place, WireError, type WireErrorCode } from './wire-error.js';
