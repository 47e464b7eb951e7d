import type { Bytes } from '../../bytes/bytes.js';
import { mismatch, show, WireError } from '../../bytes/wire-error.js';

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

export function checkUuid(value: unknown): string {
  if (typeof value !== 'string') throw mismatch('a UUID', value);
  if (UUID.test(value)) return value;
  throw new WireError('INVALID_VALUE', `expected a UUID, found ${show(value)}`);
}

/** Two little-endian int64s, the more significant first. */
export function writeUuid(bytes: Bytes, uuid: string): void {
  const digits = uuid.replaceAll('-', '');
  for (const half of [digits.slice(0, 16), digits.slice(16)]) bytes.writeInt64(BigInt.asIntN(64, BigInt(`0x${half}`)));
}

export function readUuid(bytes: Bytes): string {
  const half = (): string => BigInt.asUintN(64, bytes.readInt64()).toString(16).padStart(16, '0');
  return (half() + half()).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
