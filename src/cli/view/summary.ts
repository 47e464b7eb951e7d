// A message as the list shows it and the filter searches it: its event, and its content on one line.
import { toBase64 } from '../../bytes/base64.js';
import { isHistoryEvent } from '../../methods/history-codec.js';
import type { Container, Key, Scalar, ScalarKind, TokenSink } from '../../wire/format.js';
import { formatFloat } from '../../wire/scalars/numbers.js';
import type { Row } from './protocol.js';
import { type Content, type Message, reasonOf } from './stores/store.js';

const UNREADABLE = '(unreadable)';
const UNNAMED = '(unnamed)';
const LONGEST_LINE = 400;
const LONGEST_NAME = 120;
/** Text that needs no quotes to be told from a number, a keyword or the punctuation around it. */
const PLAIN_TEXT = /^(?!(?:true|false|null)$)[\p{L}_][\p{L}\p{N}_./-]*$/u;
/** These are invisible, or would change how the text around them is shown. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu;

export interface Summary {
  readonly event: string;
  readonly key: string | undefined;
  /** For an unreadable message, the error. */
  readonly line: string;
  readonly isUnreadable: boolean;
}

/** @param limit about how much of the line is wanted. The rest is still read, to find any damage. */
export function summarise(message: Message, limit: number): Summary {
  let key: string | undefined;
  try {
    key = message.key && lineOf(message.key, limit, true).line;
    const { line, firstName } = lineOf(message.content, limit);
    const event = message.event ?? (firstName === undefined ? UNNAMED : displayed(firstName, LONGEST_NAME));
    return { event, key, line, isUnreadable: false };
  } catch (error) {
    return { event: UNREADABLE, key, line: reasonOf(error), isUnreadable: true };
  }
}

export function rowOf(message: Message, position: number, label: string): Row {
  const { event, key = label, line, isUnreadable } = summarise(message, LONGEST_LINE + 1);
  const shown = (text: string): string => displayed(text, LONGEST_LINE);
  return { position, label: shown(key), event, line: shown(line), size: message.data.length, isUnreadable };
}

export function displayed(text: string, longest: number): string {
  return (text.length > longest ? `${text.slice(0, longest)}…` : text).replace(UNPRINTABLE, '·');
}

function lineOf(content: Content, limit: number, isKey = false): LineWriter {
  const writer = new LineWriter(limit, isKey);
  content(writer);
  return writer;
}

class LineWriter implements TokenSink {
  readonly isText = true;
  readonly hasNames = true;
  readonly isSelfDescribing = true;
  depth = 0;
  line = '';
  /** The first top-level name that is not message history, or else the tag of an unnamed value. */
  firstName: string | undefined;
  private separator = '';
  private isEmpty = true;
  /** A schema writes a record as a mapping, where a copy writes its fields at the top level. */
  private nameDepth = 0;

  /** @param isKey whether lone text goes without quotes, as it is typed to go to it */
  constructor(
    private readonly limit: number,
    private readonly isKey: boolean,
  ) {}

  field(name: string): void {
    if (this.firstName === undefined && this.depth === this.nameDepth && !isHistoryEvent(name)) this.firstName = name;
    if (this.hasRoom()) this.add(`${name}: `, '');
  }

  event(key: Key): void {
    this.field(String(key));
  }

  tag(name: string): void {
    if (this.isEmpty) this.firstName = `!${name}`;
    if (this.hasRoom()) this.add(`!${name} `, '');
  }

  comment(text: string): void {
    if (this.line.length < this.limit) this.add(`# ${text}`, ' · ');
  }

  scalar(kind: ScalarKind, value: Scalar, digits?: string): void {
    if (this.hasRoom()) this.add(digits ?? this.spell(kind, value), ', ');
  }

  begin(container: Container): number {
    if (this.isEmpty && container === 'mapping') this.nameDepth = 1;
    if (this.hasRoom()) this.add(container === 'mapping' ? '{' : '[', '');
    this.depth++;
    return Number(container === 'mapping');
  }

  end(isMapping: number): void {
    this.depth--;
    this.separator = '';
    if (this.hasRoom()) this.add(isMapping ? '}' : ']', ', ');
  }

  private hasRoom(): boolean {
    this.isEmpty = false;
    return this.line.length < this.limit;
  }

  private add(text: string, separator: string): void {
    this.line += this.separator + text;
    this.separator = separator;
  }

  private spell(kind: ScalarKind, value: Scalar): string {
    if (value instanceof Uint8Array) return `!!binary ${toBase64(value.subarray(0, this.limit))}`;
    if (typeof value === 'number' && kind.startsWith('float')) return formatFloat(value);
    if (typeof value !== 'string' || kind !== 'text') return String(value);
    const text = value.slice(0, this.limit);
    const isPlain = (this.isKey && this.depth === 0) || (text.length <= LONGEST_LINE && PLAIN_TEXT.test(text));
    return isPlain ? text : `"${text}"`;
  }
}
