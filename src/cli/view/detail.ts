// One message as YAML, JSON and annotated hex.
import { basename } from 'node:path';
import { Bytes } from '../../bytes/bytes.js';
import { Transcoder } from '../../wire/convert/transcoder.js';
import { begin } from '../../wire/tokens.js';
import { WarningPrinter, Warnings } from '../../wire/warnings.js';
import { type Excerpt, writeExcerpt } from './excerpt.js';
import { hexOf } from './hex-lines.js';
import type { Detail, Row, TextFormat, TextPane } from './protocol.js';
import { type Content, DELETED, type Message, reasonOf } from './stores/store.js';

/** More would make the page slow. A download has the whole. */
const SHOWN_CHARACTERS = 64 * 1024;
/** What a warning says for the sake of a terminal, where there are many documents. */
const WARNING_FRAME = /^warning: | \(at document 1\)$|, document 1(?=\)$)/g;

export function detailOf(message: Message, row: Row): Detail {
  const { file, offset } = message;
  return {
    ...row,
    place: offset === undefined ? basename(file) : `${basename(file)}, byte ${offset.toLocaleString('en')}`,
    yaml: paneOf(message, 'yaml', row),
    json: paneOf(message, 'json', row),
    hex: hexOf(message),
  };
}

export function wholeText(message: Message, format: TextFormat): Uint8Array {
  return print(documentOf(message), format, new Warnings(false, () => undefined)).toUint8Array();
}

function paneOf(message: Message, format: TextFormat, { isUnreadable, line }: Row): TextPane {
  const notes: string[] = [];
  const printer = new WarningPrinter((warning) => notes.push(warning.replace(WARNING_FRAME, '')));
  let excerpt: Excerpt = { isEmpty: true, isCut: false, error: undefined };
  const start: Content = (sink) => {
    excerpt = writeExcerpt(documentOf(message), sink, SHOWN_CHARACTERS);
  };
  try {
    const text = print(start, format, new Warnings(false, printer.add), message.fitsSchema?.()).toString();
    printer.finish();
    // Damage may lie beyond the part that is shown.
    const { isEmpty, isCut, error = isUnreadable ? line : undefined } = excerpt;
    return { text: isEmpty && error !== undefined ? '' : text, isCut, error, notes };
  } catch (error) {
    return { text: '', isCut: false, error: excerpt.error ?? reasonOf(error), notes };
  }
}

function print(content: Content, format: TextFormat, warnings: Warnings, hasSchema = false): Bytes {
  const output = Bytes.elastic();
  const transcoder = new Transcoder(format, output, { warnings, rootKeys: 'unique' });
  transcoder.emit(content, hasSchema);
  transcoder.end();
  return output;
}

/** A map's entry has the form that `dump` gives it. */
function documentOf({ key, content, event }: Message): Content {
  if (key === undefined || event === DELETED) return content;
  return (sink) => {
    const handle = begin(sink, 'mapping');
    sink.field('key');
    key(sink);
    sink.field('value');
    content(sink);
    sink.end(handle);
  };
}
