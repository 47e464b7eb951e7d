// What an unquoted scalar means: YAML 1.2's core schema, plus Java's NaN and Infinity.
import type { SimpleKey } from '../format.js';
import { formatFloat, looksLikeNumber, parseFloat64OrNull, parseInteger } from '../scalars/numbers.js';
import type { Tape } from '../tape/tape.js';

const NULL = /^(?:|~|null|Null|NULL)$/;
const BOOLEAN = /^(?:true|True|TRUE|false|False|FALSE)$/;
const NON_FINITE = new Map([Number.NaN, Infinity, -Infinity].map((value) => [spellYamlFloat(value), value]));

export function addPlainScalar(tape: Tape, text: string, offset: number): void {
  const integer = parseInteger(text);
  const float = integer === undefined ? parseFloat64OrNull(text) : undefined;
  if (integer !== undefined) tape.scalar('integer', integer, offset, text);
  else if (float !== undefined) tape.scalar('float', float, offset, text);
  else if (BOOLEAN.test(text)) tape.scalar('bool', isTrue(text), offset, text);
  else if (NULL.test(text)) tape.scalar('null', null, offset);
  else tape.scalar('text', text, offset);
}

/** A key keeps its type only where it prints back the same, so that `010` and `1.10` keep their spelling. */
export function plainKey(text: string): SimpleKey | number {
  const float = NON_FINITE.get(text) ?? Number(text);
  if (spellYamlFloat(float) === text || (Number.isFinite(float) && formatFloat(float) === text)) return float;
  if (/^(?:0|-?[1-9]\d*)$/.test(text)) return BigInt(text);
  if (text === 'true' || text === 'false') return isTrue(text);
  return NULL.test(text) ? null : text;
}

export function addKey(tape: Tape, key: SimpleKey | number, offset: number): void {
  if (typeof key !== 'number') {
    tape.field(key, offset);
    return;
  }
  const entry = tape.openKey(offset);
  tape.scalar('float', key, offset);
  tape.close(entry);
}

/** Whether `text`, unquoted, would be read as something other than a string. */
export function isLookAlike(text: string): boolean {
  return NULL.test(text) || BOOLEAN.test(text) || looksLikeNumber(text);
}

function isTrue(text: string): boolean {
  return text[0] === 't' || text[0] === 'T';
}

export function spellYamlFloat(value: number): string {
  if (Number.isNaN(value)) return '.nan';
  if (!Number.isFinite(value)) return value > 0 ? '.inf' : '-.inf';
  // YAML 1.1 sees a float only where there is a point.
  return formatFloat(value).replace(/^(-?\d)e/, '$1.0e');
}
