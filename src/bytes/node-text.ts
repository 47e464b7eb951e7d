// Node's own ways of making a string, which are several times faster than the portable ones. Elsewhere they are absent.
const { process: runtime } = globalThis as Partial<typeof globalThis>;
const buffers = runtime?.getBuiltinModule?.('node:buffer');
const NodeBytes = buffers?.Buffer;
const isLittleEndian = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/** Returns a function that makes a string of the first so many of these units. */
export function unitReader(units: Uint16Array): (count: number) => string {
  if (NodeBytes === undefined || !isLittleEndian) return (count) => String.fromCharCode(...units.subarray(0, count));
  const memory = NodeBytes.from(units.buffer);
  return (count) => memory.toString('utf16le', 0, 2 * count);
}

/** Undefined where the runtime has no such decoder, or the bytes are not standard UTF-8. */
export function transcodeUtf8(data: Uint8Array): string | undefined {
  // A build of Node without ICU lacks `transcode`.
  if (buffers?.transcode === undefined || !buffers.isUtf8(data)) return undefined;
  return buffers.transcode(data, 'utf8', 'utf16le').toString('utf16le');
}

/** Makes a string of the little-endian UTF-16 at the start of a buffer. Undefined outside Node. */
export function copyUtf16(buffer: ArrayBufferLike, size: number): string | undefined {
  return NodeBytes?.from(buffer, 0, size).toString('utf16le');
}
