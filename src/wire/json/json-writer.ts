import { toBase64 } from '../../bytes/base64.js';
import type { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import type { Container, FormatWriter, Key, Scalar, ScalarKind } from '../format.js';
import { TYPE_LITERAL_TAG } from '../java-tags.js';
import { formatFloat, printedFloat32 } from '../scalars/numbers.js';
import { Char } from '../tape/scanner.js';
import { BYTES_TAG, escapeUnit, spellKey, spellTagKey } from './type-keys.js';

interface JsonStyle {
  /** What each level is indented by. With none, a value stays on one line. */
  readonly indent?: string;
  /** Escapes characters beyond U+FFFF, since Java's reader refuses their four bytes of UTF-8. */
  readonly isForJava?: boolean;
}

interface Level {
  /** `tag` and `root` are objects that close by themselves after one value. */
  readonly kind: Container | 'tag' | 'root';
  /** Where the content starts. The level is empty while the write position is still here. */
  start: number;
}

/** Fields at the top level go into one object, which is closed after each so that the output is always valid. */
export class JsonWriter implements FormatWriter {
  readonly isText = true;
  readonly hasNames = true;
  readonly isSelfDescribing = true;
  private readonly levels: Level[] = [];
  private isMidItem = false;
  private rootStart = 0;
  private isLoneRoot = false;
  /** Each position at which the object of top-level fields has been closed, and may be reopened. */
  private rootEnds: number[] = [];

  private readonly indent: string;
  private readonly isForJava: boolean;

  constructor(
    readonly bytes: Bytes,
    { indent = '', isForJava = false }: JsonStyle,
  ) {
    this.indent = indent;
    this.isForJava = isForJava;
  }

  get depth(): number {
    return this.levels.length;
  }

  /** Whether it writes as a wire does, which is all that generated code knows. */
  get isStandard(): boolean {
    return this.indent === '' && this.isForJava;
  }

  /**
   * Makes ready for a value that the caller puts in the bytes, and then ends with `endValue`. Instead, the caller may
   * move the write position back to the one returned, and write the value as tokens.
   */
  startWholeValue(): number {
    this.startValue();
    this.isMidItem = true;
    return this.bytes.writeAt;
  }

  endValue(): void {
    const { levels } = this;
    this.isMidItem = false;
    while (levels.length > 0 && closesItself(levels[levels.length - 1])) this.close();
  }

  field(name: string): void {
    this.event(name);
  }

  event(key: Key): void {
    if (this.depth === 0) this.openRoot();
    this.startItem();
    this.putKey(spellKey(String(key)));
  }

  tag(name: string): void {
    this.open('tag');
    this.startItem();
    this.putKey(spellTagKey(name));
  }

  comment(): void {
    // JSON has none.
  }

  scalar(kind: ScalarKind, value: Scalar, digits?: string): void {
    if (kind === 'bytes') this.tag(BYTES_TAG);
    else if (kind === 'typeLiteral') this.tag(TYPE_LITERAL_TAG);
    this.startValue();
    this.append(digits ?? spellScalar(kind, value));
    this.endValue();
  }

  begin(container: Container): number {
    this.open(container);
    return this.depth;
  }

  end(): void {
    this.close();
    this.endValue();
  }

  pad(length: number): void {
    const { bytes } = this;
    const level = this.levels.at(-1);
    const at = bytes.writeAt;
    bytes.append(' '.repeat(length));
    if (level?.start === at) level.start = bytes.writeAt;
    if (this.rootStart === at) this.rootStart = bytes.writeAt;
    if (level !== undefined || this.rootEnds.at(-1) !== at || bytes.readAt >= at) return;
    // The spaces go inside the object of top-level fields, so that it can still be reopened.
    bytes.data[at - 1] = Char.space;
    bytes.data[bytes.writeAt - 1] = Char.closeBrace;
    this.rootEnds.push(bytes.writeAt);
  }

  rollback(position: number, depth: number): void {
    const { bytes, rootEnds } = this;
    bytes.rewind(position);
    if (this.depth > depth) this.levels.length = depth;
    this.isMidItem = false;
    while (rootEnds.length > 0 && rootEnds[rootEnds.length - 1] > position) rootEnds.pop();
    if (depth > 0 || rootEnds.length === 0 || rootEnds[rootEnds.length - 1] !== position) return;
    bytes.writeAt -= this.rootCloser().length;
    bytes.append(this.rootCloser());
  }

  startRoot(isLone: boolean): void {
    if (this.rootEnds.length > 0) this.rootEnds = [];
    this.rollback(this.bytes.writeAt, 0);
    this.rootStart = this.bytes.writeAt;
    this.isLoneRoot = isLone;
  }

  private openRoot(): void {
    const { bytes } = this;
    // A reader that has passed the closing brace would not see the object reopened.
    if (this.rootEnds.at(-1) === bytes.writeAt && bytes.readAt < bytes.writeAt) {
      bytes.writeAt -= this.rootCloser().length;
      this.levels.push({ kind: 'root', start: -1 });
    } else {
      this.open('root');
    }
  }

  private rootCloser(): string {
    return this.indent === '' ? '}' : '\n}';
  }

  private open(kind: Level['kind']): void {
    this.startValue();
    this.bytes.put(kind === 'sequence' ? Char.openBracket : Char.openBrace);
    this.levels.push({ kind, start: this.bytes.writeAt });
    this.isMidItem = false;
  }

  private close(): void {
    const { kind, start } = this.levels.pop() as Level;
    if (this.bytes.writeAt > start) this.newLine();
    this.bytes.put(kind === 'sequence' ? Char.closeBracket : Char.closeBrace);
    if (kind === 'root') this.rootEnds.push(this.bytes.writeAt);
  }

  private startValue(): void {
    if (this.isMidItem) return;
    if (this.depth > 0) {
      this.startItem();
    } else if (this.bytes.writeAt > this.rootStart) {
      if (this.isLoneRoot) throw new WireError('INVALID_USE', 'a JSON document holds fields, or one unnamed value');
      this.bytes.put(Char.newline);
    }
  }

  private startItem(): void {
    if (this.bytes.writeAt > this.levels[this.depth - 1].start) this.bytes.put(Char.comma);
    this.newLine();
  }

  private putKey(spelled: string): void {
    this.append(spelled).append(this.indent === '' ? ':' : ': ');
    this.isMidItem = true;
  }

  private append(json: string): Bytes {
    return this.bytes.append(this.isForJava ? json.replace(/[\ud800-\udfff]/g, escapeUnit) : json);
  }

  private newLine(): void {
    if (this.indent !== '') this.bytes.append(`\n${this.indent.repeat(this.depth)}`);
  }
}

function closesItself({ kind }: Level): boolean {
  return kind === 'tag' || kind === 'root';
}

function spellScalar(kind: ScalarKind, value: Scalar): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (value instanceof Uint8Array) return `"${toBase64(value)}"`;
  if (kind !== 'float' && kind !== 'float64' && kind !== 'float32') return String(value);
  if (!Number.isFinite(value)) return `"${value}"`;
  return formatFloat(kind === 'float32' ? printedFloat32(value as number) : (value as number));
}
