// The keys of mappings. Nearly all are strings, but YAML and Java allow any value.

import { checkBetween } from '../bytes/arguments.js';
import { toBase64 } from '../bytes/base64.js';
import { mismatch } from '../bytes/wire-error.js';
import type { Key } from './format.js';
import { isWidthTag } from './java-tags.js';
import { formatFloat } from './scalars/numbers.js';
import { isContainer, type TreeNode } from './tree.js';

/** A field that binary may hold by its number. */
export interface WireKey {
  readonly name: string;
  readonly code: number;
}

/** A key that is more than a string, an integer, a boolean or null. */
export class ValueKey {
  constructor(readonly node: TreeNode) {}

  /** The key as a name, for formats that have nothing else. */
  toString(): string {
    const { node } = this;
    return typeof node.value === 'string' ? node.value : describe({ ...node, tags: [] });
  }
}

export function toKey(node: TreeNode): Key {
  const { kind, value, tags } = node;
  if (kind === 'integer' && tags.every(isWidthTag)) return BigInt(value as number | bigint);
  const isSimple = tags.length === 0 && (kind === 'text' || kind === 'bool' || kind === 'null');
  return isSimple ? (value as Key) : new ValueKey(node);
}

/** Equal for equal keys only: `1` and `"1"` differ. */
export function keyIdentity(key: Key): string {
  if (key instanceof ValueKey) return describe(key.node);
  return typeof key === 'string' ? JSON.stringify(key) : String(key);
}

function describe({ tags, kind, value, digits, children }: TreeNode): string {
  const prefix = tags.map((tag) => `!${tag} `).join('');
  if (isContainer(kind)) {
    const items = children.map(
      (child) => (child.key === undefined ? '' : `${keyIdentity(child.key)}: `) + describe(child),
    );
    return kind === 'mapping' ? `${prefix}{${items.join(', ')}}` : `${prefix}[${items.join(', ')}]`;
  }
  if (value instanceof Uint8Array) return prefix + toBase64(value);
  if (typeof value === 'string') return prefix + JSON.stringify(value);
  return prefix + (digits ?? (kind === 'float' ? formatFloat(value as number) : String(value)));
}

/** The number that stands for a field where fields are numeric: its own digits, or Java's hash of its name. */
export function fieldNumber(name: string): number {
  if (isFieldNumber(name)) return Number(name);
  let hash = 0;
  for (let i = 0; i < name.length; i++) hash = (Math.imul(hash, 31) + name.charCodeAt(i)) | 0;
  return hash;
}

/** Java writes any name of digits as a number. Only those that read back the same are written so here. */
export function isFieldNumber(name: string): boolean {
  return /^(?:0|[1-9]\d{0,9})$/.test(name) && Number(name) <= 0x7fff_ffff;
}

export function checkFieldNumber(code: number): number {
  return checkBetween('a field number', code, -0x8000_0000, 0x7fff_ffff);
}

export function checkWireKey(key: number | WireKey | undefined): WireKey {
  if (typeof key === 'number') return { name: String(key), code: checkFieldNumber(key) };
  if (typeof key?.name !== 'string') throw mismatch('a field name, a number or { name, code }', key);
  checkFieldNumber(key.code);
  return key;
}
