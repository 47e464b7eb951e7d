// One message as YAML, JSON and annotated hex.
import { basename } from 'node:path';
import { Bytes } from '../../bytes/bytes.js';
import { LONG_STRING, SHORT_STRING } from '../../wire/binary/codes.js';
import { Transcoder } from '../../wire/convert/transcoder.js';
import { HexWriter } from '../../wire/listing/hex-writer.js';
import { begin } from '../../wire/tokens.js';
import { WarningPrinter, Warnings } from '../../wire/warnings.js';
import { ClippedSink } from './clipped-sink.js';
import type { Detail, HexLine, Row, TextFormat, TextPane } from './protocol.js';
import { type Content, DELETED, type Message, reasonOf } from './stores/store.js';

/** More would make the page slow. A download has the whole. */
const SHOWN_CHARACTERS = 64 * 1024;
const SHOWN_BYTES = 8 * 1024;
const LISTED_LINE = /^( *)([\da-f ]+?) *(?:# (.*))?$/;
const LISTED_INDENT = 3;
const NAME_REMARK = /:(?: \(\w+\))?$/;

export function detailOf(message: Message, row: Row): Detail {
  const { file, offset } = message;
  return {
    ...row,
    place: offset === undefined ? basename(file) : `${basename(file)}, byte ${offset.toLocaleString('en')}`,
    yaml: paneOf(message, 'yaml'),
    json: paneOf(message, 'json'),
    hex: { lines: hexLines(message), isCut: message.data.length > SHOWN_BYTES },
  };
}

export function wholeText(message: Message, format: TextFormat): Uint8Array {
  return print(documentOf(message), format, new Warnings(false, () => undefined)).toUint8Array();
}

function paneOf(message: Message, format: TextFormat): TextPane {
  const notes: string[] = [];
  const printer = new WarningPrinter((line) =>
    notes.push(line.replace(/^warning: | \(at document 1\)$|, document 1(?=\)$)/g, '')),
  );
  let isCut = false;
  const start: Content = (sink) => {
    const clipped = new ClippedSink(sink, SHOWN_CHARACTERS);
    documentOf(message)(clipped);
    isCut = clipped.isCut;
  };
  try {
    const text = print(start, format, new Warnings(false, printer.add)).toString();
    printer.finish();
    return { text, isCut, error: undefined, notes };
  } catch (error) {
    return { text: '', isCut, error: reasonOf(error), notes };
  }
}

function print(content: Content, format: TextFormat, warnings: Warnings): Bytes {
  const output = Bytes.elastic();
  const transcoder = new Transcoder(format, output, { warnings, rootKeys: 'unique' });
  transcoder.emit(content);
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

class StartHexWriter extends HexWriter {
  override lines(start: number, end: number, remark: string, indent?: string): void {
    super.lines(start, Math.min(end, SHOWN_BYTES), remark, indent);
  }
}

function hexLines({ data, isBinaryWire }: Message): HexLine[] {
  const output = Bytes.elastic();
  const writer = new StartHexWriter(Bytes.wrap(data), output);
  if (isBinaryWire) writer.tokens();
  else writer.lines(0, data.length, '');
  let next = 0;
  return (output.toString().match(/.+/g) ?? []).map((line) => {
    const [, indent, digits, remark] = LISTED_LINE.exec(line) as RegExpExecArray;
    const offset = next;
    next += (digits.length + 1) / 3;
    const characters = String.fromCharCode(...data.subarray(offset, next)).replace(/[^ -~]/g, '·');
    const isName =
      isBinaryWire && NAME_REMARK.test(remark ?? '') && data[offset] < SHORT_STRING && data[offset] !== LONG_STRING;
    return { offset, depth: indent.length / LISTED_INDENT, digits, remark: remark ?? characters, isName };
  });
}
