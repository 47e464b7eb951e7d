import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { Bytes } from '../bytes/bytes.js';
import { encodeUtf8 } from '../bytes/utf8.js';
import { located, WireError } from '../bytes/wire-error.js';
import { convert } from '../wire/convert/convert.js';
import { decodeText } from '../wire/convert/decode-text.js';
import { readFile, replaceFile, statusOfFile } from '../wire/files.js';

const CONTEXT_LINES = 5;
/** The time that a diff takes grows with the square of this. */
const MOST_CHANGED_LINES = 1000;

/** Refuses, before any work, a file that regenerating would destroy or that is not there to compare with. */
export function checkExpectedFile(file: string, inputs: readonly string[], howToCreate: string | undefined): void {
  const identityOf = (path: string): string | undefined => {
    const stats = statusOfFile(path);
    return stats && `${stats.dev} ${stats.ino}`;
  };
  const identity = identityOf(file);
  if (identity === undefined && howToCreate !== undefined) {
    throw new WireError('IO', `there is no file of expected output; ${howToCreate} to create it`, { file });
  }
  if (identity !== undefined && inputs.some((input) => identityOf(input) === identity)) {
    throw new WireError('INVALID_USE', 'the file of expected output is also an input', { file });
  }
}

/** Writes UTF-8, with a byte-order mark where the file would otherwise be read in another encoding. */
export function regenerate(file: string, actual: string, encoding: string | undefined): void {
  replaceFile(file, encodeUtf8(encoding === undefined ? actual : `\ufeff${actual}`));
}

/** A unified diff, or undefined if the file holds the same events and values, however it lays them out. */
export function differenceFrom(file: string, actual: string, encoding: string | undefined): string | undefined {
  try {
    let data = readFile(file);
    decodeText(encoding, (text) => (data = text))(data, true);
    const expected = new TextDecoder().decode(data).replace(/\r\n?/g, '\n');
    if (expected === actual) return undefined;
    const [expectedValues, actualValues] = [valuesOf(data), valuesOf(actual)];
    if (expectedValues === actualValues) return undefined;
    // The file's own lines are the more useful, unless its layout differs so much that it drowns the change.
    const [ofLines, ofValues] = [
      diff(file, expected, actual),
      diff(`${file}, laid out anew`, expectedValues, actualValues),
    ];
    return ofLines.length <= 2 * ofValues.length ? ofLines : ofValues;
  } catch (error) {
    throw located(error, { file });
  }
}

function valuesOf(text: string | Uint8Array): string {
  return Bytes.wrap(convert(text, { from: 'text', to: 'text', comments: false })).toString();
}

function diff(name: string, expected: string, actual: string): string {
  const patchOf = (before: string, after: string): string | undefined =>
    createTwoFilesPatch(name, 'actual output', before, after, undefined, undefined, {
      context: CONTEXT_LINES,
      maxEditLength: MOST_CHANGED_LINES,
      headerOptions: FILE_HEADERS_ONLY,
    });
  const whole = patchOf(expected, actual);
  if (whole !== undefined) return whole;
  const [before, after] = [expected, actual].map((text) => text.split(/^/m));
  const first = before.findIndex((line, index) => line !== after[index]);
  const end = (first < 0 ? before.length : first) + MOST_CHANGED_LINES / 10;
  return `${patchOf(before.slice(0, end).join(''), after.slice(0, end).join(''))}… and much more after line ${end}\n`;
}
