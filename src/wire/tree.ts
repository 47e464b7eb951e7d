// Tokens gathered into a tree, for the few jobs that need a whole value at once: keys, sorting and CSV rows.
import type { Container, Key, Scalar, ScalarKind, TokenSink } from './format.js';
import { begin } from './tokens.js';

export interface TreeNode {
  /** Undefined for an unnamed value. */
  readonly key: Key | undefined;
  readonly comments: readonly string[];
  readonly tags: readonly string[];
  readonly kind: ScalarKind | Container;
  readonly value: Scalar;
  readonly digits: string | undefined;
  readonly children: TreeNode[];
  /** The comments after the last child. */
  lastComments: readonly string[];
}

/** Most nodes have no comment, tag or child, and a large document has millions of nodes. */
const NONE: never[] = [];

function taken<T>(items: T[]): T[] {
  return items.length === 0 ? NONE : items.splice(0);
}

export function isContainer(kind: TreeNode['kind']): kind is Container {
  return kind === 'mapping' || kind === 'sequence';
}

export class TreeBuilder implements TokenSink {
  readonly hasNames = true;
  readonly isSelfDescribing = true;
  private readonly open: TreeNode[] = [];
  private roots: TreeNode[] = [];
  private key: Key | undefined;
  private readonly comments: string[] = [];
  private tags: string[] = [];

  /** @param outerDepth how deep the place is that the tree is for */
  constructor(
    readonly isText: boolean,
    private readonly outerDepth = 0,
  ) {}

  get depth(): number {
    return this.outerDepth + this.open.length;
  }

  field(name: string): void {
    this.key = name;
  }

  event(key: Key): void {
    this.key = key;
  }

  tag(name: string): void {
    this.tags.push(name);
  }

  comment(text: string): void {
    this.comments.push(text);
  }

  scalar(kind: ScalarKind, value: Scalar, digits?: string): void {
    this.attach(this.createNode(kind, value, digits));
  }

  begin(container: Container): number {
    return this.open.push(this.createNode(container, null, undefined));
  }

  end(): void {
    const node = this.open.pop() as TreeNode;
    node.lastComments = taken(this.comments);
    this.attach(node);
  }

  /** Forgets the value that is being built at this depth. */
  abandon(depth: number): void {
    this.open.length = depth;
    this.key = undefined;
    this.tags = [];
  }

  /** Hands over the finished top-level items, as the children of a mapping if they are fields. */
  take(): TreeNode {
    const { roots: children } = this;
    const lastComments = taken(this.comments);
    this.roots = [];
    return {
      ...this.createNode(children[0]?.key === undefined ? 'sequence' : 'mapping', null),
      children,
      lastComments,
    };
  }

  protected get isNamed(): boolean {
    return this.key !== undefined;
  }

  protected attach(node: TreeNode): void {
    (this.open.at(-1)?.children ?? this.roots).push(node);
  }

  private createNode(kind: TreeNode['kind'], value: Scalar, digits?: string): TreeNode {
    const { key } = this;
    this.key = undefined;
    const children = isContainer(kind) ? [] : NONE;
    return {
      key,
      comments: taken(this.comments),
      tags: taken(this.tags),
      kind,
      value,
      digits,
      children,
      lastComments: NONE,
    };
  }
}

export function buildNode(write: (sink: TokenSink) => void, isText = false, depth = 0): TreeNode {
  const builder = new TreeBuilder(isText, depth);
  write(builder);
  return builder.take().children[0];
}

/** Writes the node's tags and value, but not its key. */
export function writeNode(sink: TokenSink, node: TreeNode): void {
  const { kind } = node;
  for (const tag of node.tags) sink.tag(tag);
  if (!isContainer(kind)) {
    sink.scalar(kind, node.value, node.digits);
    return;
  }
  const handle = begin(sink, kind, kind === 'mapping' ? 'schemaless' : undefined);
  writeChildren(sink, node);
  sink.end(handle);
}

export function writeChildren(sink: TokenSink, { children, lastComments }: TreeNode): void {
  for (const child of children) {
    for (const text of child.comments) sink.comment(text);
    if (typeof child.key === 'string') sink.field(child.key);
    else if (child.key !== undefined) sink.event(child.key);
    writeNode(sink, child);
  }
  for (const text of lastComments) sink.comment(text);
}
