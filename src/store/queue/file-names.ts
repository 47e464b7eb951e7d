// Roll files are named by a Java date pattern, in UTC. Weeks are those of the US locale: they start on Sunday, and
// the one that holds 1 January is the first.
import { readdirSync } from 'node:fs';
import { show, WireError } from '../../bytes/wire-error.js';
import { withFile } from '../mapped/io-error.js';
import { DAY, WEEK } from './roll-cycles.js';

const SUFFIX = '.cq4';
const SATURDAY = 6;
/** A quoted literal, a run of one letter, or any other character. */
const PATTERN_PARTS = /'([^']*)'|([A-Za-z])\2*|./g;

const FIELDS: Partial<Record<string, (date: Date) => number>> = {
  yyyy: (date) => date.getUTCFullYear(),
  MM: (date) => date.getUTCMonth() + 1,
  dd: (date) => date.getUTCDate(),
  HH: (date) => date.getUTCHours(),
  mm: (date) => date.getUTCMinutes(),
  ss: (date) => date.getUTCSeconds(),
  YYYY: (date) => saturdayOf(date).getUTCFullYear(),
  ww(date) {
    const saturday = saturdayOf(date);
    return Math.floor((saturday.getTime() - Date.UTC(saturday.getUTCFullYear(), 0)) / WEEK) + 1;
  },
};

function saturdayOf(date: Date): Date {
  return new Date(date.getTime() + (SATURDAY - date.getUTCDay()) * DAY);
}

export function listRollFiles(directory: string): string[] {
  const names = withFile(directory, () => readdirSync(directory));
  // Archives from macOS bring hidden twins of each file.
  return names.filter((name) => name.endsWith(SUFFIX) && !name.startsWith('.'));
}

export class FileNames {
  private readonly parser: RegExp;

  constructor(private readonly pattern: string) {
    const source = pattern.replace(PATTERN_PARTS, (part, literal?: string, letter?: string) => {
      if (letter === undefined) return (literal ?? part).replace(/\W/g, '\\$&');
      if (Object.hasOwn(FIELDS, part) && pattern.split(part).length === 2) return `(?<${part}>\\d{${part.length}})`;
      throw new WireError('UNSUPPORTED', `files cannot be named by the pattern ${show(pattern)}`);
    });
    if (pattern.includes('/')) throw new WireError('UNSUPPORTED', `the pattern ${show(pattern)} names subfolders`);
    this.parser = new RegExp(`^${source}\\${SUFFIX}$`);
  }

  nameAt(millis: number): string {
    const date = new Date(millis);
    const spell = (part: string, literal?: string): string =>
      literal ?? FIELDS[part]?.(date).toString().padStart(part.length, '0') ?? part;
    return this.pattern.replace(PATTERN_PARTS, spell) + SUFFIX;
  }

  /** The first moment that has this name, or NaN. */
  startOf(name: string): number {
    const found = this.parser.exec(name)?.groups;
    if (found === undefined) return Number.NaN;
    const field = (key: string, absent = 0): number => Number(found[key] ?? absent);
    if (found.ww === undefined) {
      return Date.UTC(field('yyyy'), field('MM', 1) - 1, field('dd', 1), field('HH'), field('mm'), field('ss'));
    }
    const newYear = new Date(Date.UTC(field('YYYY'), 0));
    return newYear.getTime() - newYear.getUTCDay() * DAY + (field('ww') - 1) * WEEK;
  }
}
