// Standard block YAML, laid out by the `yaml` package.

import { Document, type Node, Pair, Scalar as ScalarNode, type ScalarTag, YAMLMap, YAMLSeq } from 'yaml';
import { toBase64 } from '../../bytes/base64.js';
import type { Container, Key, Scalar, ScalarKind, TokenSink } from '../format.js';
import { TYPE_LITERAL_TAG } from '../java-tags.js';
import { ValueKey } from '../keys.js';
import { printedFloat32 } from '../scalars/numbers.js';
import { quoteDouble } from '../text/quoting.js';
import { writeNode } from '../tree.js';
import { isLookAlike, spellYamlFloat } from './plain-scalar.js';
import { joinTags } from './tag-names.js';
import { checkYamlLength } from './yaml-parser.js';

/** Text that goes out exactly as it is. */
class Spelled {
  constructor(readonly text: string) {}
}

const SPELLED: ScalarTag = {
  tag: 'spelled',
  default: true,
  identify: (value) => value instanceof Spelled,
  resolve: (text) => new Spelled(text),
  stringify: ({ value }) => (value as Spelled).text,
};

// Characters that YAML forbids or may take for a line break, and which the package would write as they are.
const UNPRINTABLE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/;

const SHORTEST_LINE = '- 1\n';
const INDENT = 2;

export class BlockYamlWriter implements TokenSink {
  readonly isText = true;
  readonly hasNames = true;
  readonly isSelfDescribing = true;
  private readonly open: (YAMLMap | YAMLSeq)[] = [];
  private root: Node | undefined;
  private key: Node | undefined;
  private tags: string[] = [];
  /** About the least that the output's length can be. */
  private leastLength = 0;
  private comments: string[] = [];

  get depth(): number {
    return this.open.length;
  }

  field(name: string): void {
    this.event(name);
  }

  event(key: Key): void {
    if (this.open.length === 0) this.begin('mapping');
    this.key = BlockYamlWriter.keyNode(key);
    this.key.commentBefore = this.takeComments();
  }

  tag(name: string): void {
    this.tags.push(name);
  }

  comment(text: string): void {
    for (const line of text.split(/\r\n|[\r\n]/)) this.comments.push(line);
  }

  scalar(kind: ScalarKind, value: Scalar, digits?: string): void {
    if (kind === 'typeLiteral') this.tag(TYPE_LITERAL_TAG);
    if (value instanceof Uint8Array) {
      this.tag('!binary');
      this.add(spelledNode(toBase64(value) || '""'));
    } else if (typeof value === 'string') {
      // Under a tag, NaN and Infinity are read as Java means them.
      const isMisread = this.tags.length > 0 && isLookAlike(value);
      this.add(isMisread ? spelledNode(quoteDouble(value)) : textNode(value));
    } else if (kind === 'float' || kind === 'float64' || kind === 'float32') {
      this.add(
        spelledNode(digits ?? spellYamlFloat(kind === 'float32' ? printedFloat32(value as number) : (value as number))),
      );
    } else {
      this.add(spelledNode(String(value)));
    }
  }

  begin(container: Container): number {
    const node = container === 'mapping' ? new YAMLMap() : new YAMLSeq();
    this.add(node);
    return this.open.push(node);
  }

  end(): void {
    // Comments still waiting go before whatever comes next.
    this.open.pop();
  }

  /** The text of all that was written. */
  toString(): string {
    // Quoting for YAML 1.1 too keeps `no` and `2024-01-02` strings for the many tools that still read it.
    const document = new Document(undefined, { compat: 'yaml-1.1', customTags: [SPELLED] });
    document.contents = this.root ?? new YAMLMap();
    document.comment = this.takeComments();
    // Tags are escaped already.
    if (document.directives) document.directives.tagString = (tag) => tag;
    return document.toString({ lineWidth: 0 });
  }

  private static keyNode(key: Key): Node {
    if (!(key instanceof ValueKey)) return typeof key === 'string' ? textNode(key) : spelledNode(String(key));
    const writer = new BlockYamlWriter();
    writeNode(writer, key.node);
    return writer.root as Node;
  }

  private add(node: Node): void {
    const parent = this.open.at(-1);
    this.leastLength +=
      node instanceof ScalarNode ? SHORTEST_LINE.length + INDENT * Math.max(this.depth - 1, 0) : INDENT;
    checkYamlLength(this.leastLength);
    if (this.tags.length > 0) node.tag = `!${joinTags(this.tags.splice(0))}`;
    if (parent instanceof YAMLMap) {
      parent.items.push(new Pair(this.key, node));
      return;
    }
    node.commentBefore = this.takeComments();
    if (parent === undefined) this.root = node;
    else parent.items.push(node);
  }

  private takeComments(): string | null {
    const { comments } = this;
    if (comments.length === 0) return null;
    this.comments = [];
    return comments.map((line) => ` ${line}`).join('\n');
  }
}

function spelledNode(text: string): ScalarNode {
  return new ScalarNode(new Spelled(text));
}

function textNode(text: string): ScalarNode {
  // A block scalar cannot hold every arrangement of blank lines and leading spaces.
  const isAwkwardBlock = text.includes('\n') && /^\s|[ \t]$|\n\n$/.test(text);
  const needsQuotes = text === '<<' || isAwkwardBlock || UNPRINTABLE.test(text);
  return needsQuotes ? spelledNode(quoteDouble(text)) : new ScalarNode(text);
}
