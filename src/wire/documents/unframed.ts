import type { Bytes } from '../../bytes/bytes.js';
import type { Framing } from './framing.js';

/** For bytes that are one document already, such as a queue's message. */
export function unframed(bytes: Bytes): Framing {
  return {
    begin: () => undefined,
    commit: () => undefined,
    open: () => (bytes.readRemaining > 0 ? 'data' : undefined),
    close() {
      bytes.readAt = bytes.readLimit;
    },
  };
}
