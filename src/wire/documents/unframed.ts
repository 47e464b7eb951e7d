import type { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import type { Framing } from './framing.js';

/** For bytes that are one document already, such as a queue's message. */
export function unframed(bytes: Bytes): Framing {
  return {
    begin(_, isNotComplete) {
      if (isNotComplete) throw cannotBeIncomplete();
    },
    commit: () => undefined,
    open: () => (bytes.readRemaining > 0 ? 'data' : undefined),
    close() {
      bytes.readAt = bytes.readLimit;
    },
  };
}

export function cannotBeIncomplete(): WireError {
  return new WireError('UNSUPPORTED', 'a message cannot be marked as not complete');
}
