// A sink that warns, on the way through, of what a format cannot hold.
import { joinPath } from '../bytes/wire-error.js';
import { BinaryWriter } from './binary/binary-writer.js';
import type { Container, Key, MappingStyle, Scalar, ScalarKind, TokenSink } from './format.js';
import { keyIdentity } from './keys.js';
import type { Losses } from './losses.js';
import type { Warnings } from './warnings.js';

interface Level {
  /** The key, or the index, of the item that is being written. */
  step: string | number | undefined;
  keys: Set<string> | undefined;
}

export class LossWatch implements TokenSink {
  readonly isText: boolean;
  readonly hasNames: boolean;
  readonly isSelfDescribing: boolean;
  readonly encoded: TokenSink['encoded'];
  private readonly outer: Level[] = [];
  private level: Level = { step: undefined, keys: undefined };
  private isMidItem = false;
  /**
   * Comments wait for the item that they lead, which is the place to report. In binary they wait past the end of their
   * container, since Java takes a comment at the end of a mapping for one more entry.
   */
  private readonly comments: string[] = [];

  constructor(
    private readonly sink: TokenSink,
    private readonly losses: Losses,
    private readonly warnings: Warnings,
    private readonly keepsComments = true,
  ) {
    this.isText = sink.isText;
    this.hasNames = sink.hasNames;
    this.isSelfDescribing = sink.isSelfDescribing;
    if (keepsComments && sink instanceof BinaryWriter && sink.layout === 'binary') {
      this.encoded = (data) => {
        this.startItem();
        sink.bytes.write(data);
        this.isMidItem = false;
      };
    }
  }

  get depth(): number {
    return this.sink.depth;
  }

  field(name: string): void {
    this.startEntry(name);
    this.sink.field(name);
  }

  event(key: Key, id?: number): void {
    this.startEntry(key);
    this.sink.event(key, id);
  }

  tag(name: string): void {
    this.startItem();
    if (this.losses.lacksTags) this.lose(`the tag !${name} is dropped`);
    else this.sink.tag(name);
  }

  comment(text: string): void {
    if (this.keepsComments) this.comments.push(text);
  }

  scalar(kind: ScalarKind, value: Scalar, digits?: string): void {
    this.startItem();
    const change = this.losses.scalar(kind, value, digits);
    if (change !== undefined) this.lose(change);
    this.sink.scalar(kind, value, digits);
    this.isMidItem = false;
  }

  begin(container: Container, style?: MappingStyle): number {
    this.startItem();
    this.outer.push(this.level);
    this.level = { step: container === 'sequence' ? -1 : undefined, keys: undefined };
    this.isMidItem = false;
    return this.sink.begin(container, style);
  }

  end(handle: number): void {
    this.level = this.outer.pop() as Level;
    if (this.isText) this.passComments();
    this.sink.end(handle);
  }

  warn(reason: string): void {
    const steps = [...this.outer, this.level].map(({ step }) => step);
    this.warnings.loss(reason, { path: steps.reduceRight<string>((path, step) => joinPath(step, path), '') });
  }

  /** Ends the top level. */
  finish(): void {
    this.level.step = undefined;
    this.passComments();
  }

  private startEntry(key: Key): void {
    const { level, losses } = this;
    level.step = String(key);
    this.isMidItem = true;
    this.passComments();
    if (losses.hasOnlyStringKeys && typeof key !== 'string') this.lose('a key becomes a string');
    if (!losses.needsUniqueKeys) return;
    level.keys ??= new Set();
    const { size } = level.keys;
    level.keys.add(losses.hasOnlyStringKeys ? level.step : keyIdentity(key));
    if (level.keys.size === size) this.lose('a key is written twice, which readers refuse or take as one');
  }

  private startItem(): void {
    if (this.isMidItem) return;
    this.isMidItem = true;
    if (typeof this.level.step === 'number') this.level.step++;
    this.passComments();
  }

  private passComments(): void {
    if (this.comments.length === 0) return;
    const comments = this.comments.splice(0);
    if (this.losses.lacksComments) this.lose('a comment is dropped');
    else for (const text of comments) this.sink.comment(text);
  }

  private lose(change: string): void {
    this.warn(`in ${this.losses.name}, ${change}`);
  }
}
