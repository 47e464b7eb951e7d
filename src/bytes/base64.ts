import { decodeLatin1 } from './utf8.js';
import { show, WireError } from './wire-error.js';

export function toBase64(data: Uint8Array): string {
  return btoa(decodeLatin1(data, 0, data.length));
}

/** White space is ignored. */
export function fromBase64(text: string): Uint8Array {
  try {
    return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  } catch {
    throw new WireError('MALFORMED', `${show(text)} is not Base64`);
  }
}
