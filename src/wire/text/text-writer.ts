// Chronicle's text style: a field a line at the top level, and YAML's flow brackets below it.

import { toBase64 } from '../../bytes/base64.js';
import type { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import type { Container, FixedKind, FormatWriter, Key, MappingStyle, Scalar, ScalarKind } from '../format.js';
import { TYPE_LITERAL_TAG, WIDTH_TAGS } from '../java-tags.js';
import { ValueKey } from '../keys.js';
import { formatFloat } from '../scalars/numbers.js';
import { Char } from '../tape/scanner.js';
import { isContainer, type TreeNode } from '../tree.js';
import { spellYamlFloat } from '../yaml/plain-scalar.js';
import { escapeTag, joinTags } from '../yaml/tag-names.js';
import { spellFloat32, spellFloat64 } from './java-floats.js';
import { quoteDouble, quoteIfNeeded, quoteSymbols } from './quoting.js';

/** Java puts a flat mapping on one line once it is this deep. */
const ONE_LINE_FROM_DEPTH = 2;
/** YAML parsers look no further than 1024 characters for the colon after a key. */
export const LONGEST_IMPLICIT_KEY = 1000;

const BARE_TEMPORAL = /^[-+]?\d+[-:][\d:.TZ+-]*[\dZ]$/;

const NO_TAGS: readonly string[] = [];
const OWN_TAGS: Partial<Record<ScalarKind, string>> = {
  null: '!null',
  bytes: '!binary',
  typeLiteral: TYPE_LITERAL_TAG,
};

interface Level {
  readonly container: Container;
  readonly isOneLine: boolean;
  /** Where the content starts. The level is empty while the write position is still here. */
  start: number;
}

export class TextWriter implements FormatWriter {
  readonly isText = true;
  readonly hasNames = true;
  readonly isSelfDescribing = true;
  private readonly levels: Level[] = [];
  /** Whether a key or tag has been written and its value has not. */
  private isMidItem = false;
  /** Held until the next item, since a comma may have to come first. */
  private comments: string[] = [];
  /** Those of the open top-level value, so that a rollback can bring back the ones that led a failed item. */
  private readonly nestedComments: { line: string; at: number }[] = [];
  /** Where the first top-level item began, or -1 before there is one. */
  private rootStart = -1;
  private isLoneRoot = false;
  /** Held until their value, since YAML must have them joined. */
  private tags: string[] = [];
  /** Where the last unnamed top-level value began, or -1 if a field came after it. */
  private unnamedAt = -1;

  /** @param isStrictYaml whether a YAML parser must read the output, and so sees one root in each document */
  constructor(
    readonly bytes: Bytes,
    private readonly isStrictYaml: boolean,
  ) {}

  get depth(): number {
    return this.levels.length;
  }

  /** Whether the next value is inside one that stays on one line. */
  get isOnOneLine(): boolean {
    return this.depth > 0 && this.levels[this.depth - 1].isOneLine;
  }

  /** Whether a comment waits for its place, which may be inside the next value. */
  get hasComments(): boolean {
    return this.comments.length > 0;
  }

  /** As in the JSON writer. */
  startWholeValue(): number {
    this.startItem(false);
    const start = this.bytes.writeAt;
    if (this.tags.length > 0) this.bytes.append(this.spellTags(this.tags));
    return start;
  }

  endValue(): void {
    if (this.tags.length > 0) this.tags = [];
    this.isMidItem = false;
    if (this.depth > 0) return;
    if (this.nestedComments.length > 0) this.nestedComments.length = 0;
    this.bytes.put(Char.newline);
    this.flushRootComments();
  }

  field(name: string): void {
    this.event(name);
  }

  event(key: Key): void {
    const text = this.spellKey(key);
    this.startItem(true);
    if (!(key instanceof ValueKey) && text.length <= LONGEST_IMPLICIT_KEY) this.bytes.append(`${text}: `);
    else this.bytes.append(this.depth === 0 ? `? ${text}\n: ` : `? ${text} : `);
  }

  tag(name: string): void {
    this.tags.push(name);
  }

  comment(text: string): void {
    for (const line of text.split(/\r\n|[\r\n]/)) {
      this.comments.push(line);
      if (this.depth > 0) this.nestedComments.push({ line, at: this.bytes.writeAt });
    }
    if (this.depth === 0 && !this.isMidItem && this.tags.length === 0) this.flushRootComments();
  }

  scalar(kind: ScalarKind, value: Scalar, digits?: string): void {
    const text = this.spellTagged(this.takeTags(), kind, value, digits);
    this.startItem(false);
    this.bytes.append(text);
    this.endValue();
  }

  fixed(kind: FixedKind, value: number | bigint): void {
    const tag = WIDTH_TAGS[kind];
    if (tag !== undefined) this.tag(tag);
    // Java's hexadecimal for a negative number is a positive one to YAML.
    this.scalar(
      kind === 'hex' ? 'int64' : kind,
      value,
      kind === 'hex' && value >= 0 ? `0x${value.toString(16)}` : undefined,
    );
  }

  pad(length: number): void {
    const { bytes } = this;
    const level = this.levels.at(-1);
    const isEmpty = level?.start === bytes.writeAt;
    // At the top level, spaces alone would indent the next field.
    if (length > 0) bytes.append(' '.repeat(length - 1) + (level === undefined ? '\n' : ' '));
    if (isEmpty) level.start = bytes.writeAt;
  }

  begin(container: Container, style?: MappingStyle): number {
    const tags = this.spellTags(this.takeTags());
    this.startItem(false);
    const { levels, bytes } = this;
    const isOneLine = this.isOnOneLine || startsOneLine(style, levels.length);
    bytes.append(tags + (container === 'mapping' ? '{' : '['));
    this.isMidItem = false;
    return levels.push({ container, isOneLine, start: bytes.writeAt });
  }

  end(): void {
    const { container, isOneLine, start } = this.levels[this.depth - 1];
    const hasComments = this.flushComments();
    const isEmpty = this.bytes.writeAt === start;
    this.levels.pop();
    let gap = isOneLine && !hasComments ? ' ' : this.newLine();
    if (isEmpty && container === 'sequence') gap = this.depth === 0 ? '' : ' ';
    this.bytes.append(gap + (container === 'mapping' ? '}' : ']'));
    this.endValue();
  }

  rollback(position: number, depth: number): void {
    this.bytes.rewind(position);
    if (this.depth > depth) this.levels.length = depth;
    this.isMidItem = false;
    if (this.hasComments || this.nestedComments.length > 0) this.rollBackComments(position, depth);
    if (this.tags.length > 0) this.tags = [];
    if (this.unnamedAt >= position) this.unnamedAt = -1;
  }

  private rollBackComments(position: number, depth: number): void {
    const { nestedComments } = this;
    nestedComments.length = nestedComments.findLastIndex(({ at }) => at <= position && depth > 0) + 1;
    this.comments = nestedComments
      .slice(nestedComments.findLastIndex(({ at }) => at < position) + 1)
      .map(({ line }) => line);
  }

  startRoot(isLone: boolean): void {
    this.rollback(this.bytes.writeAt, 0);
    this.rootStart = -1;
    this.isLoneRoot = isLone;
    this.unnamedAt = -1;
  }

  private takeTags(): readonly string[] {
    return this.tags.length === 0 ? NO_TAGS : this.tags.splice(0);
  }

  private spellTags(tags: readonly string[]): string {
    if (tags.length === 0) return '';
    return this.isStrictYaml ? `!${joinTags(tags)} ` : tags.map((name) => `!${escapeTag(name)} `).join('');
  }

  private spellTagged(tags: readonly string[], kind: ScalarKind, value: Scalar, digits: string | undefined): string {
    // Java's null is itself a tag, and its NaN is a string to a YAML parser that has no schema.
    if (kind === 'null' && this.isStrictYaml && tags.length > 0) return `${this.spellTags(tags)}null`;
    const text =
      digits ?? (kind === 'float' && this.isStrictYaml ? spellYamlFloat(value as number) : spellScalar(kind, value));
    const own = OWN_TAGS[kind];
    return this.spellTags(own === undefined ? tags : [...tags, own]) + text;
  }

  private spellKey(key: Key): string {
    if (key instanceof ValueKey) return this.spellOnOneLine(key.node);
    return typeof key === 'string' ? quoteIfNeeded(key) : String(key);
  }

  private spellOnOneLine({ tags, kind, value, digits, children }: TreeNode): string {
    if (!isContainer(kind)) return this.spellTagged(tags, kind, value, digits);
    const items = children.map((child) => {
      const text = this.spellOnOneLine(child);
      if (child.key === undefined) return text;
      const key = this.spellKey(child.key);
      return child.key instanceof ValueKey || key.length > LONGEST_IMPLICIT_KEY
        ? `? ${key} : ${text}`
        : `${key}: ${text}`;
    });
    return this.spellTags(tags) + (kind === 'mapping' ? `{ ${items.join(', ')} }` : `[ ${items.join(', ')} ]`);
  }

  private startItem(isNamed: boolean): void {
    if (this.isMidItem) return;
    if (this.depth === 0) {
      if (this.isStrictYaml) this.separateRoots(isNamed);
    } else {
      const level = this.levels[this.depth - 1];
      if (this.bytes.writeAt > level.start) this.bytes.append(',');
      const hasComments = this.flushComments();
      this.bytes.append(level.isOneLine && !hasComments ? ' ' : this.newLine());
    }
    this.isMidItem = true;
  }

  /** To a YAML parser, an unnamed value beside any other item is an error, or one longer string. */
  private separateRoots(isNamed: boolean): void {
    const at = this.bytes.writeAt;
    const isFirst = this.rootStart < 0 || this.rootStart >= at;
    if (isFirst) this.rootStart = at;
    else if (!isNamed || this.unnamedAt >= 0) {
      if (this.isLoneRoot) throw new WireError('INVALID_USE', 'a YAML document holds fields, or one unnamed value');
      this.bytes.append('---\n');
    }
    this.unnamedAt = isNamed ? -1 : at;
  }

  private flushComments(): boolean {
    if (!this.hasComments) return false;
    for (const line of this.comments.splice(0)) this.bytes.append(`${this.newLine()}# ${line}`);
    return true;
  }

  private flushRootComments(): void {
    if (!this.hasComments) return;
    for (const line of this.comments.splice(0)) this.bytes.append(`# ${line}\n`);
  }

  private newLine(): string {
    return newLineAt(this.depth);
  }
}

export function startsOneLine(style: MappingStyle | undefined, depth: number): boolean {
  return style === 'flat' && depth >= ONE_LINE_FROM_DEPTH;
}

export function newLineAt(depth: number): string {
  return `\n${'  '.repeat(depth)}`;
}

function spellScalar(kind: ScalarKind, value: Scalar): string {
  switch (kind) {
    case 'text':
    case 'typeLiteral':
      return quoteIfNeeded(value as string);
    case 'symbols':
      return quoteSymbols(value as string);
    case 'null':
      return '""';
    case 'float':
      return formatFloat(value as number);
    case 'float64':
      return spellFloat64(value as number);
    case 'float32':
      return spellFloat32(value as number);
    case 'bytes':
      return toBase64(value as Uint8Array) || '""';
    case 'date':
    case 'time':
    case 'dateTime':
    case 'zonedDateTime':
      // Binary may hold any text under these codes, and the name of a zone is in brackets.
      return BARE_TEMPORAL.test(value as string) ? (value as string) : quoteDouble(value as string);
    default:
      return String(value);
  }
}
