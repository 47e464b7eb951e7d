// Strings in Chronicle's text style: when they are quoted, and how they are escaped.
import { Char, END, type Scanner } from '../tape/scanner.js';
import { isLookAlike } from '../yaml/plain-scalar.js';

/** The letter after a backslash, and the character that the pair stands for. */
const NAMED_ESCAPES: readonly [letter: string, character: string][] = [
  ['0', '\0'],
  ['a', '\x07'],
  ['b', '\b'],
  ['t', '\t'],
  ['n', '\n'],
  ['v', '\v'],
  ['f', '\f'],
  ['r', '\r'],
  ['e', '\x1b'],
  ['"', '"'],
  ['\\', '\\'],
  ['N', '\x85'],
  ['_', '\xa0'],
  ['L', '\u2028'],
  ['P', '\u2029'],
];
const LETTER_OF = new Map(NAMED_ESCAPES.map(([letter, character]) => [character, letter]));
export const CHARACTER_OF = new Map([...NAMED_ESCAPES, ['/', '/'], [' ', ' '], ["'", "'"], ['\t', '\t']]);
export const HEX_ESCAPE_WIDTHS = new Map([
  ['x', 2],
  ['u', 4],
  ['U', 8],
]);

const SPECIAL_START = /^(?:[%*&@`\d+\- '!]|\.\.\.|<<$|".*')/;
const SPECIAL_ANYWHERE = /[?,#:{}[\]|>\\^]|[^ -~]|"'| $/;
const BARE_SYMBOLS = /^(?![>@%&*?])[\w.;<=>?@$%&()*+/-]+(?: +[\w.;<=>?@$%&()*+/-]+)*$(?<!^- .*)/;

/** Follows Java, and also quotes what Java would misread: `true`, `null`, `NaN`, `...` and the like. */
export function quoteIfNeeded(text: string): string {
  if (SPECIAL_START.test(text) || SPECIAL_ANYWHERE.test(text) || isLookAlike(text)) return quoteDouble(text);
  return text.includes('"') && !text.includes("'") ? `'${text}'` : text;
}

/** Java leaves a long converter's text bare more often than a string. So does this, where YAML keeps the spelling. */
export function quoteSymbols(text: string): string {
  return BARE_SYMBOLS.test(text) && !/^(?:null|Null|NULL|-|<<)$|^(?:---|\.\.\.)/.test(text)
    ? text
    : quoteIfNeeded(text);
}

export function quoteDouble(text: string): string {
  return `"${text.replace(/["\\]|[^ -~]/g, escapeUnit)}"`;
}

function escapeUnit(unit: string): string {
  const letter = LETTER_OF.get(unit);
  if (letter !== undefined) return `\\${letter}`;
  const digits = unit.charCodeAt(0).toString(16).toUpperCase();
  return digits.length <= 2 ? `\\x${digits.padStart(2, '0')}` : `\\u${digits.padStart(4, '0')}`;
}

/** Reads the quoted string at the cursor. Undefined if it spans lines, which takes YAML's folding rules. */
export function readQuoted(scanner: Scanner): string | undefined {
  const quote = scanner.peek();
  let text = '';
  let run = ++scanner.at;
  for (;;) {
    const byte = scanner.peek();
    if (byte === END) throw scanner.expected('a closing quote');
    if (byte === Char.newline || byte === Char.carriageReturn) return undefined;
    if (byte !== quote && (byte !== Char.backslash || quote === Char.singleQuote)) {
      scanner.at++;
      continue;
    }
    text += scanner.text(run, scanner.at++);
    if (byte === Char.backslash) {
      if (scanner.peek() === Char.newline || scanner.peek() === Char.carriageReturn) return undefined;
      text += readEscape(scanner);
    } else if (quote === Char.singleQuote && scanner.accept(quote)) {
      text += "'";
    } else {
      return text;
    }
    run = scanner.at;
  }
}

function readEscape(scanner: Scanner): string {
  const letter = String.fromCharCode(scanner.peek());
  const character = CHARACTER_OF.get(letter);
  const width = HEX_ESCAPE_WIDTHS.get(letter) ?? 0;
  if (character === undefined && width === 0) throw scanner.expected('an escape such as \\n or \\u00e9');
  const start = scanner.at++;
  if (character !== undefined) return character;
  const point = scanner.hexDigits(width);
  if (point > 0x10ffff) throw scanner.malformed('the escape is beyond Unicode', start);
  return String.fromCodePoint(point);
}
