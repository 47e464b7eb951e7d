// What the text of a cell means, and how a value is spelled so that it reads back the same.
import { toBase64 } from '../../bytes/base64.js';
import { formatFloat, printedFloat32 } from '../scalars/numbers.js';
import type { TreeNode } from '../tree.js';
import type { DecimalMark } from './csv-options.js';

/** A leading zero or plus, or an exponent as in the product code 12E3, leaves a cell as text. */
export const INTEGER = /^(?:0|-?[1-9]\d*)$/;
export const DECIMAL = /^-?(?:0|[1-9]\d*)(?:([.,])\d+(?:[eE][-+]?\d+)?|[eE][-+]\d+)$|^-0$/;
export const BOOLEAN = /^(?:true|TRUE|True|false|FALSE|False)$/;

/** A spreadsheet would run this as a formula. Text that looks guarded already gets a guard too, to read back whole. */
const NEEDS_GUARD = /^'*(?:\s*[=+\-@]|[\t\r])/;
const NEEDS_QUOTES = /^$|^[\s#]|\s$|^sep=|[",;|]|[^ -~\xa0-\uffff]/;

export function unguard(text: string): string {
  return text.startsWith("'") && NEEDS_GUARD.test(text) ? text.slice(1) : text;
}

export function needsQuotes(text: string, delimiter: string): boolean {
  return (
    NEEDS_QUOTES.test(text) ||
    text.includes(delimiter) ||
    INTEGER.test(text) ||
    DECIMAL.test(text) ||
    BOOLEAN.test(text)
  );
}

export function spellText(given: string, delimiter: string): string {
  const text = NEEDS_GUARD.test(given) ? `'${given}` : given;
  return needsQuotes(text, delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function spellCell({ kind, value, digits }: TreeNode, delimiter: string, decimal: DecimalMark): string {
  if (value === null) return '';
  if (value instanceof Uint8Array) return spellText(toBase64(value), delimiter);
  if (typeof value === 'string') return spellText(value, delimiter);
  if (typeof value !== 'number' || !kind.startsWith('float')) return String(value);
  if (!Number.isFinite(value)) return spellText(String(value), delimiter);
  const text = (digits ?? formatFloat(kind === 'float32' ? printedFloat32(value) : value)).replace('.', decimal);
  return text.includes(delimiter) ? `"${text}"` : text;
}
