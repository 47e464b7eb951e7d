import { part } from '../parts.js';
import type { Warnings } from '../warnings.js';
import { afterHead, type ChunkSink } from './chunks.js';
import { checkEncoding, decodeText } from './decode-text.js';
import { canDetect, detectFormat, detectFraming } from './detect.js';
import { checkFormatName, type FormatName, type InputLayout, isBinaryFormat, isListing } from './formats.js';

export interface InputOptions {
  /** Detected when absent. */
  readonly from?: FormatName | undefined;
  /** The encoding of text that has no byte-order mark, such as `windows-1252`. Default: UTF-8. */
  readonly encoding?: string | undefined;
}

interface InputRoutes {
  readonly warnings: Warnings;
  /** Is called once, when the layout is known, and takes UTF-8 or binary. */
  connect(layout: InputLayout): ChunkSink;
  /** Takes the bytes of a listing as they are, where `connect` would otherwise get them. */
  readonly listed?: ChunkSink | undefined;
}

/** Undoes the input's encoding and any listing. */
export function decodeInput({ from, encoding }: InputOptions, routes: InputRoutes): ChunkSink {
  if (from !== undefined) checkFormatName(from);
  const next = route(from, routes);
  return isBinaryFormat(from) ? next : decodeText(encoding === undefined ? encoding : checkEncoding(encoding), next);
}

function route(from: FormatName | undefined, routes: InputRoutes): ChunkSink {
  return afterHead(
    (head) => canDetect(head, from),
    (head) => {
      const format = from ?? detectFormat(head);
      if (!isListing(format)) return routes.connect({ format, framing: detectFraming(head, format) });
      if (format === 'hex') return part('./listing/hex-reader.js').hexReader(routes.listed ?? route(undefined, routes));
      const { dumpReader } = part('./listing/dump-reader.js');
      return dumpReader(routes.listed ?? routes.connect({ format: 'binary', framing: 'sized' }), routes.warnings);
    },
  );
}
