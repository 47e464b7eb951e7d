// Chronicle's text style: a field a line at the top level, and YAML's flow brackets below it.
import { toBase64 } from '../../bytes/base64.js';
import type { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import type { Container, FormatWriter, Key, MappingStyle, Scalar, ScalarKind } from '../format.js';
import { formatFloat } from '../scalars/numbers.js';
import { spellYamlFloat } from '../yaml/plain-scalar.js';
import { escapeTag, secondTag } from '../yaml/tag-names.js';
import { spellFloat32, spellFloat64 } from './java-floats.js';
import { quoteDouble, quoteIfNeeded } from './quoting.js';

/** Java puts a flat mapping on one line once it is this deep. */
const ONE_LINE_FROM_DEPTH = 2;
/** YAML parsers look no further than 1024 characters for the colon after a key. */
const LONGEST_IMPLICIT_KEY = 1000;

interface Level {
  readonly container: Container;
  readonly isOneLine: boolean;
  /** Where the content starts. The level is empty while the write position is still here. */
  readonly start: number;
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
  /** Where the first top-level item began, or -1 before there is one. */
  private rootStart = -1;
  private isLoneRoot = false;
  private tagEnd = -1;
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

  field(name: string): void {
    this.event(name);
  }

  event(key: Key): void {
    const text = typeof key === 'string' ? quoteIfNeeded(key) : String(key);
    this.startItem(true);
    if (text.length <= LONGEST_IMPLICIT_KEY) this.bytes.append(`${text}: `);
    else this.bytes.append(this.depth === 0 ? `? ${text}\n: ` : `? ${text} : `);
  }

  tag(name: string): void {
    const text = escapeTag(name);
    this.checkSingleTag();
    this.startItem(false);
    this.tagEnd = this.bytes.append(`!${text} `).writeAt;
  }

  comment(text: string): void {
    this.comments.push(...text.split(/\r\n|[\r\n]/));
    if (this.depth === 0 && !this.isMidItem) this.flushRootComments();
  }

  scalar(kind: ScalarKind, value: Scalar, digits?: string): void {
    if (kind === 'bytes') this.checkSingleTag();
    const text = digits ?? this.spellForYaml(kind, value) ?? spellScalar(kind, value);
    this.startItem(false);
    this.bytes.append(text);
    this.endItem();
  }

  begin(container: Container, style?: MappingStyle): number {
    this.startItem(false);
    const { levels, bytes } = this;
    const isOneLine = levels.at(-1)?.isOneLine || (style === 'flat' && levels.length >= ONE_LINE_FROM_DEPTH);
    bytes.append(container === 'mapping' ? '{' : '[');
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
    this.endItem();
  }

  rollback(position: number, depth: number): void {
    this.bytes.writeAt = position;
    this.levels.length = depth;
    this.isMidItem = false;
    this.comments = [];
    this.tagEnd = -1;
    if (this.unnamedAt >= position) this.unnamedAt = -1;
  }

  startRoot(isLone: boolean): void {
    this.rollback(this.bytes.writeAt, 0);
    this.rootStart = -1;
    this.isLoneRoot = isLone;
    this.unnamedAt = -1;
  }

  /** Java's null is itself a tag, and its NaN is a string to a YAML parser that has no schema. */
  private spellForYaml(kind: ScalarKind, value: Scalar): string | undefined {
    if (kind === 'null' && this.isTagTaken()) return 'null';
    return kind === 'float' && this.isStrictYaml ? spellYamlFloat(value as number) : undefined;
  }

  private isTagTaken(): boolean {
    return this.isStrictYaml && this.isMidItem && this.tagEnd === this.bytes.writeAt;
  }

  private checkSingleTag(): void {
    if (this.isTagTaken()) throw secondTag();
  }

  private startItem(isNamed: boolean): void {
    if (this.isMidItem) return;
    const level = this.levels.at(-1);
    if (level === undefined) {
      if (this.isStrictYaml) this.separateRoots(isNamed);
    } else {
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

  private endItem(): void {
    this.isMidItem = false;
    if (this.depth > 0) return;
    this.bytes.append('\n');
    this.flushRootComments();
  }

  private flushComments(): boolean {
    if (this.comments.length === 0) return false;
    for (const line of this.comments.splice(0)) this.bytes.append(`${this.newLine()}# ${line}`);
    return true;
  }

  private flushRootComments(): void {
    for (const line of this.comments.splice(0)) this.bytes.append(`# ${line}\n`);
  }

  private newLine(): string {
    return `\n${'  '.repeat(this.depth)}`;
  }
}

function spellScalar(kind: ScalarKind, value: Scalar): string {
  switch (kind) {
    case 'text':
      return quoteIfNeeded(value as string);
    case 'null':
      return '!!null ""';
    case 'float':
      return formatFloat(value as number);
    case 'float64':
      return spellFloat64(value as number);
    case 'float32':
      return spellFloat32(value as number);
    case 'bytes':
      return `!!binary ${toBase64(value as Uint8Array) || '""'}`;
    case 'zonedDateTime':
      return (value as string).endsWith(']') ? quoteDouble(value as string) : (value as string);
    default:
      return String(value);
  }
}
