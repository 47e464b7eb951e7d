import { checkFloat32, checkFloat64, checkInt64, checkInteger, checkNarrow } from '../../bytes/ranges.js';
import { mismatch } from '../../bytes/wire-error.js';
import type { Scalar, ScalarKind, TokenSink } from '../format.js';
import { checkTemporal } from './temporal.js';
import { checkUuid } from './uuid.js';

/** Checks a caller's value against its kind, then writes it. */
export function writeScalar(writer: TokenSink, kind: ScalarKind, value: unknown): void {
  writer.scalar(kind, checkScalar(kind, value));
}

export function checkScalar(kind: ScalarKind, value: unknown): Scalar {
  switch (kind) {
    case 'text':
    case 'symbols':
    case 'typeLiteral':
      if (typeof value !== 'string') throw mismatch('a string', value);
      return value;
    case 'bool':
      if (typeof value !== 'boolean') throw mismatch('true or false', value);
      return value;
    case 'int64':
      return checkInt64(value);
    case 'integer':
      return checkInteger(value);
    case 'float':
    case 'float64':
      return checkFloat64(value);
    case 'float32':
      return checkFloat32(value);
    case 'null':
      return null;
    case 'bytes':
      if (!(value instanceof Uint8Array)) throw mismatch('a Uint8Array', value);
      return value;
    case 'uuid':
      return checkUuid(value);
    case 'date':
    case 'time':
    case 'dateTime':
    case 'zonedDateTime':
      return checkTemporal(kind, value);
    default:
      return checkNarrow(kind, value);
  }
}
