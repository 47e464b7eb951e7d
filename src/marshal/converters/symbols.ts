// The 64 bits of a long as an unsigned number, in digits of any alphabet. Zero has no digits.
import { checkString } from '../../bytes/arguments.js';
import { checkInt64 } from '../../bytes/ranges.js';
import { show, WireError } from '../../bytes/wire-error.js';
import { withByteForm } from './byte-forms.js';
import type { LongConverter } from './long-converter.js';
import { symbolByteForm } from './symbol-bytes.js';

/** @param synonyms pairs of a further character and the symbol that it is read as */
export function symbolConverter(alphabet: string, synonyms: Iterable<readonly [string, string]> = []): LongConverter {
  const symbols = typeof alphabet === 'string' ? [...alphabet] : [];
  const digits = new Map(symbols.map((symbol, digit) => [symbol, BigInt(digit)]));
  if (symbols.length < 2 || digits.size < symbols.length) {
    throw new WireError('INVALID_SCHEMA', `expected two or more different symbols, found ${show(alphabet)}`);
  }
  for (const [synonym, symbol] of synonyms) digits.set(synonym, digits.get(symbol) as bigint);
  const base = BigInt(symbols.length);

  return withByteForm(symbolByteForm(symbols, digits), {
    format(value) {
      let text = '';
      for (let rest = BigInt.asUintN(64, BigInt(checkInt64(value))); rest > 0n; rest /= base) {
        text = symbols[Number(rest % base)] + text;
      }
      return text;
    },

    parse(text) {
      let value = 0n;
      for (const symbol of checkString(text)) {
        const digit = digits.get(symbol);
        if (digit === undefined) {
          throw new WireError('INVALID_VALUE', `${show(text)} has ${show(symbol)}, which is no symbol of base ${base}`);
        }
        value = value * base + digit;
        if (value >> 64n > 0n) throw new WireError('OUT_OF_RANGE', `${show(text)} is too long for 64 bits`);
      }
      return BigInt.asIntN(64, value);
    },
  });
}
