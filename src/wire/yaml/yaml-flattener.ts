// Lays a parsed YAML document onto a tape, expanding aliases and merge keys.
import {
  type Alias,
  type Document,
  isAlias,
  isMap,
  isPair,
  isScalar,
  isSeq,
  type Node,
  type Pair,
  type Scalar,
  visit,
  type YAMLMap,
} from 'yaml';
import { fromBase64 } from '../../bytes/base64.js';
import { narrowest } from '../../bytes/ranges.js';
import { show, WireError, type WireErrorCode } from '../../bytes/wire-error.js';
import type { SimpleKey } from '../format.js';
import { keyIdentity } from '../keys.js';
import { parseFloat64, parseFloat64OrNull } from '../scalars/numbers.js';
import { overLimit, settings } from '../settings.js';
import type { Scanner } from '../tape/scanner.js';
import type { Tape } from '../tape/tape.js';
import { addKey, addPlainScalar, plainKey } from './plain-scalar.js';
import { CORE_PREFIX, splitTags, tagName } from './tag-names.js';

type MaybeNode = Node | null;
type Entry = Pair<MaybeNode, MaybeNode>;

/** A long scalar counts as a value for each this many characters. */
const CHARACTERS_PER_VALUE = 100;
const BINARY_TAG = `${CORE_PREFIX}binary`;
const FLOAT_TAG = `${CORE_PREFIX}float`;
const MERGE_TAG = `${CORE_PREFIX}merge`;
const STRING_TAGS = new Set([undefined, '!', `${CORE_PREFIX}str`]);
/** Tags that only say what the value already shows. */
const IMPLIED_TAGS = new Set([
  ...STRING_TAGS,
  ...['map', 'seq', 'int', 'float', 'bool', 'null', 'binary'].map((name) => CORE_PREFIX + name),
]);

export class YamlFlattener {
  private readonly targets = new Map<Alias, Node>();
  private readonly expanding = new Set<Node>();
  private readonly shared = new Map<Node, Map<unknown, unknown>>();
  private expandedValues = 0;

  constructor(
    private readonly tape: Tape,
    private readonly scanner: Scanner,
    private readonly offsetOf: (index: number) => number,
  ) {}

  addDocument(document: Document.Parsed, hasUniqueRootKeys: boolean): void {
    this.resolveAliases(document);
    const root = document.contents;
    this.addComments(document.commentBefore, ...commentsAround(root));
    this.addValue(root, hasUniqueRootKeys);
    this.addComments(document.comment);
  }

  private resolveAliases(document: Document): void {
    const anchors = new Map<string, Node>();
    visit(document, {
      Node: (_, node, path) => {
        // A pair is a step of its own in the path, and this bounds the visitor's recursion.
        if (path.length > 2 * settings.maxDepth + 2) return visit.SKIP;
        if (isAlias(node)) {
          const target = anchors.get(node.source);
          if (target !== undefined) this.targets.set(node, target);
        } else if (node.anchor !== undefined) {
          anchors.set(node.anchor, node);
        }
        return undefined;
      },
    });
  }

  private addValue(node: MaybeNode, hasUniqueKeys = true): void {
    this.countExpansion(node);
    if (isAlias(node)) {
      this.expand(node, (target) => this.addValue(target));
      return;
    }
    const offset = this.moveTo(node);
    if (node === null) {
      this.tape.scalar('null', null, offset);
      return;
    }
    const index = this.tape.entries.length;
    const tags = IMPLIED_TAGS.has(node.tag) ? [] : splitTags(tagName(node.tag as string));
    const isBinary = isScalar(node) && (node.tag === BINARY_TAG || tags.at(-1) === tagName(BINARY_TAG));
    for (const tag of isBinary ? tags.slice(0, -1) : tags) this.tape.tag(tag, offset);
    if (isScalar(node)) {
      try {
        if (isBinary) this.tape.scalar('bytes', fromBase64(node.source ?? ''), offset);
        else this.addScalar(node, offset);
      } catch (error) {
        throw this.scanner.locate(error, offset);
      }
      return;
    }
    this.scanner.descend();
    const container = this.tape.open(isMap(node) ? 'mapping' : 'sequence', offset);
    if (node.anchor !== undefined) {
      if (!this.shared.has(node)) this.shared.set(node, new Map());
      this.tape.entries[index].shared = this.shared.get(node);
    }
    if (isBlockCollection(node)) this.addComments(node.commentBefore);
    if (isMap(node)) this.addEntries(node as YAMLMap<MaybeNode, MaybeNode>, hasUniqueKeys, new Set(), false);
    else for (const item of node.items) this.addItem(item);
    if (isBlockCollection(node)) this.addComments(node.comment);
    this.tape.close(container);
    this.scanner.ascend();
  }

  private addItem(item: unknown): void {
    if (isPair(item)) throw this.error('UNSUPPORTED', 'YAML 1.1 ordered pairs cannot be read', null);
    const node = item as MaybeNode;
    this.addComments(...commentsAround(node));
    this.addValue(node);
  }

  /** `taken` holds the names that a merge must not bring in: a mapping's own keys win, then earlier merges. */
  private addEntries(
    map: YAMLMap<MaybeNode, MaybeNode>,
    isUnique: boolean,
    taken: Set<string>,
    isMerged: boolean,
  ): void {
    const own = new Set<string>();
    const overridden = new Set<Entry>();
    for (const entry of map.items) {
      if (isMergeKey(entry.key)) continue;
      const key = this.simpleKey(entry.key);
      if (key === undefined) continue;
      const name = typeof key === 'number' ? `${key}.` : keyIdentity(key);
      if (isUnique && own.has(name)) throw this.error('MALFORMED', `the key ${show(key)} appears twice`, entry.key);
      if (isMerged && taken.has(name)) overridden.add(entry);
      own.add(name);
      taken.add(name);
    }
    for (const entry of map.items) {
      const { key, value } = entry;
      this.countExpansion(key);
      if (overridden.has(entry)) continue;
      // A comment goes before its entry, the one place that every format has for it.
      this.addComments(...commentsAround(key), ...commentsAround(value));
      if (isMergeKey(key)) {
        this.merge(value, taken);
      } else {
        this.addKey(key);
        this.addValue(value);
      }
    }
  }

  private merge(source: MaybeNode, taken: Set<string>): void {
    this.countExpansion(source);
    this.scanner.descend();
    if (isAlias(source)) this.expand(source, (target) => this.merge(target, taken));
    else if (isMap(source)) this.addEntries(source as YAMLMap<MaybeNode, MaybeNode>, true, taken, true);
    else if (isSeq(source)) for (const item of source.items) this.merge(item as MaybeNode, taken);
    else throw this.error('MALFORMED', 'the merge key << needs a mapping or a list of them', source);
    this.scanner.ascend();
  }

  private addScalar(node: Scalar, offset: number): void {
    const { tape } = this;
    const { value, tag } = node;
    const source = node.source ?? '';
    if (value === null) tape.scalar('null', null, offset);
    else if (typeof value === 'boolean') tape.scalar('bool', value, offset, source);
    else if (typeof value === 'bigint') tape.scalar('integer', narrowest(value), offset, source);
    else if (typeof value === 'number')
      tape.scalar('float', parseFloat64OrNull(source) === null ? null : value, offset, source);
    else if (tag === FLOAT_TAG) tape.scalar('float', parseTaggedFloat(source), offset, source);
    else if (STRING_TAGS.has(tag)) tape.scalar('text', source, offset);
    else if (IMPLIED_TAGS.has(tag)) throw new WireError('MALFORMED', `${show(source)} is not a !${tagName(tag ?? '')}`);
    // The package leaves a scalar under an unknown tag as a string, but Java's `!short 314` is a number.
    else if (node.type === 'PLAIN') addPlainScalar(tape, source, offset);
    else tape.scalar('text', source, offset);
  }

  private addKey(node: MaybeNode): void {
    const key = this.simpleKey(node);
    if (key !== undefined) {
      addKey(this.tape, key, this.moveTo(node));
      return;
    }
    const entry = this.tape.openKey(this.moveTo(node));
    this.addValue(node);
    this.tape.close(entry);
  }

  /** Undefined for a collection, or for a scalar whose tag says something. */
  private simpleKey(key: MaybeNode): SimpleKey | number | undefined {
    const node = isAlias(key) ? this.targetOf(key) : key;
    if (node === null) return null;
    if (!isScalar(node) || !IMPLIED_TAGS.has(node.tag) || node.tag === BINARY_TAG) return undefined;
    const source = node.source ?? '';
    return typeof node.value === 'string' ? source : plainKey(source);
  }

  private expand(alias: Alias, add: (target: Node) => void): void {
    const target = this.targetOf(alias);
    if (this.expanding.has(target)) throw this.error('UNSUPPORTED', `the alias *${alias.source} holds itself`, alias);
    this.expanding.add(target);
    add(target);
    this.expanding.delete(target);
  }

  private targetOf(alias: Alias): Node {
    const target = this.targets.get(alias);
    if (target === undefined) throw this.error('MALFORMED', `the alias *${alias.source} has no anchor`, alias);
    return target;
  }

  private countExpansion(node: MaybeNode): void {
    if (this.expanding.size === 0) return;
    this.expandedValues += 1 + (isScalar(node) ? Math.floor((node.source ?? '').length / CHARACTERS_PER_VALUE) : 0);
    if (this.expandedValues <= settings.maxAliasValues) return;
    const error = overLimit('maxAliasValues', (limit) => `aliases expand to more than ${limit} values`);
    throw this.scanner.locate(error, this.moveTo(node));
  }

  private addComments(...comments: (string | null | undefined)[]): void {
    if (this.expanding.size > 0) return;
    for (const comment of comments) {
      if (!comment) continue;
      for (const line of comment.split(/\r?\n/)) {
        if (line !== '') this.tape.comment(line.replace(/^ |\r$/g, ''), this.scanner.at);
      }
    }
  }

  private moveTo(node: MaybeNode): number {
    if (node?.range) this.scanner.at = this.offsetOf(node.range[0]);
    return this.scanner.at;
  }

  private error(code: WireErrorCode, reason: string, node: MaybeNode): unknown {
    return this.scanner.locate(new WireError(code, reason), this.moveTo(node));
  }
}

function isBlockCollection(node: MaybeNode): boolean {
  return (isMap(node) || isSeq(node)) && !node.flow;
}

/** The comments of a block collection stand among its entries, and go there. */
function commentsAround(node: MaybeNode): (string | null | undefined)[] {
  return isBlockCollection(node) ? [] : [node?.commentBefore, node?.comment];
}

function isMergeKey(key: MaybeNode): boolean {
  if (!isScalar(key) || key.source !== '<<') return false;
  return key.tag === undefined ? key.type === 'PLAIN' : key.tag === MERGE_TAG;
}

function parseTaggedFloat(text: string): number {
  const value = parseFloat64(text);
  if (value === undefined) throw new WireError('MALFORMED', `${show(text)} is not a !!float`);
  return value;
}
