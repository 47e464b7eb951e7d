// Ranks what the options of a union would each change in one value.
import { WireError } from '../../bytes/wire-error.js';
import type { Change, FormatReader } from '../../wire/format.js';
import { enter, peekPastTags, skipValue } from '../../wire/tokens.js';

const WORST_FIRST: readonly Change['kind'][] = ['field', 'tag', 'conversion', 'rounding'];

export class Costs {
  /** By position. Nested unions would otherwise count one value at each level. */
  private readonly sizes = new Map<number, number>();

  constructor(private readonly reader: FormatReader) {}

  isNone(changes: readonly Change[]): boolean {
    return changes.every(({ kind }) => !WORST_FIRST.includes(kind));
  }

  isLess(changes: readonly Change[], others: readonly Change[]): boolean {
    for (const kind of WORST_FIRST) {
      const difference = this.total(changes, kind) - this.total(others, kind);
      if (difference !== 0) return difference < 0;
    }
    return false;
  }

  private total(changes: readonly Change[], kind: Change['kind']): number {
    let total = 0;
    for (const { at, name } of changes.filter((change) => change.kind === kind)) {
      total += kind === 'field' && name !== undefined ? this.sizeAt(at) : 1;
    }
    return total;
  }

  /** A field counts with all that it holds, so that to drop it whole is worse than to drop some of it. */
  private sizeAt(at: number): number {
    const { reader, sizes } = this;
    if (sizes.has(at)) return sizes.get(at) as number;
    const { position, limit, depth } = reader;
    let size = 1;
    try {
      reader.position = at;
      const token = peekPastTags(reader);
      if (token === 'mapping' || token === 'sequence') {
        for (enter(reader, token); reader.peek() !== 'end'; skipValue(reader)) {
          if (reader.peek() === 'field') reader.key();
          size += this.sizeAt(reader.position);
        }
      }
    } catch (error) {
      // The bytes of a bytes-in-binary class need not parse.
      if (!(error instanceof WireError)) throw error;
    } finally {
      Object.assign(reader, { position, limit, depth });
    }
    sizes.set(at, size);
    return size;
  }
}
