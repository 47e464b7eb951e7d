import { NO_FENCE } from '../bytes/bytes.js';
import { WireError } from '../bytes/wire-error.js';
import { checkEndOfDocuments, startsWithDocument } from './documents/size-prefixed.js';
import type { TokenSink } from './format.js';
import { LossWatch } from './loss-watch.js';
import { Warnings } from './warnings.js';
import type { Wire } from './wire.js';

/** Copies what is left on one wire to another, or nothing. Size-prefixed documents stay documents. */
export function copyWire(source: Wire, target: Wire): void {
  if (target.bytes === source.bytes) throw new WireError('INVALID_USE', 'a wire cannot be copied onto its own bytes');
  source.noticeClear();
  target.noticeClear();
  target.format.writer.endRow?.();
  const warnings = new Warnings();
  const { bytes, format } = source;
  const isOutside = bytes.readFence === NO_FENCE && !source.valueIn.isInField;
  if (isOutside && format.reader.isSelfDescribing && startsWithDocument(bytes, format.writer.isText))
    copyDocuments(source, target, warnings);
  else copyContent(source, target, warnings);
  warnings.finish();
}

function copyDocuments(source: Wire, target: Wire, warnings: Warnings): void {
  if (target.valueOut.expects !== undefined || !target.writingIsComplete()) {
    throw new WireError('INVALID_USE', 'documents cannot be copied into a value or a document');
  }
  const [readAt, writeAt] = [source.bytes.readAt, target.bytes.writeAt];
  try {
    for (let document = source.readingDocument(); document.isPresent; document = source.readingDocument()) {
      try {
        target.writeDocument(() => copyContent(source, target, warnings), { metaData: document.isMetaData });
      } finally {
        document.close();
      }
    }
    checkEndOfDocuments(source.bytes, source.format.writer.isText);
  } catch (error) {
    source.bytes.readAt = readAt;
    target.format.writer.rollback(writeAt, 0);
    throw error;
  }
}

function copyContent(source: Wire, { valueOut, format }: Wire, warnings: Warnings): void {
  const { expects } = valueOut;
  const write = (sink: TokenSink): void => {
    const watch = new LossWatch(sink, format.losses, warnings);
    source.valueIn.copyRest(watch, expects);
    watch.finish();
  };
  if (expects === 'value') valueOut.emit({ write }, undefined);
  else valueOut.between(write);
}
