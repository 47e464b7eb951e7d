// The handshake and the control frames are binary, whatever the channel's wire type.
import { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import { settings } from '../../wire/settings.js';
import type { Wire } from '../../wire/wire.js';
import { BinaryWire } from '../../wire/wires.js';

/** Any fault is `MALFORMED`, since the frame is whole. */
export function parseOwnDocument<T>(what: string, content: Uint8Array, parse: (wire: Wire) => T): T {
  const { maxExpandedBytes } = settings;
  // A stranger's few bytes must not unpack into megabytes.
  settings.maxExpandedBytes = 0;
  try {
    return parse(new BinaryWire(Bytes.wrap(content)).useNoFraming());
  } catch (cause) {
    if (!(cause instanceof WireError)) throw cause;
    throw new WireError('MALFORMED', `${what} is not valid: ${cause.message}`);
  } finally {
    settings.maxExpandedBytes = maxExpandedBytes;
  }
}

export function buildOwnDocument(write: (wire: Wire) => unknown): Uint8Array {
  const wire = new BinaryWire();
  write(wire);
  return wire.bytes.toUint8Array();
}
