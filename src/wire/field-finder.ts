import type { FormatReader } from './format.js';
import { peekPastTags, skipValue, takeNull, unexpected } from './tokens.js';

interface Passed {
  /** Where each field of one name starts, oldest first. */
  readonly positions: number[];
  next: number;
}

/** Finds the fields of one mapping in any order. Reading them all, and asking for absent ones, takes linear time. */
export class FieldFinder {
  /** Where the field last found starts. */
  foundAt = 0;
  /** The fields behind the cursor that are still to be read. */
  private passed: Map<string, Passed> | undefined;
  /** Every name that lay ahead when a search last failed, and where the input ended then. */
  private ahead: { names: Set<string>; end: number } | undefined;
  /** Where reading goes on after a detour to a passed field, or -1. */
  private resumeAt = -1;

  /** Moves to the value of the field with either name. If there is none, the cursor stays where it was. */
  find(reader: FormatReader, name: string, alias = name): boolean {
    const earlier = this.passed?.get(name) ?? this.passed?.get(alias);
    if (earlier !== undefined && earlier.next < earlier.positions.length) {
      this.resumeAt = reader.position;
      this.foundAt = earlier.positions[earlier.next++];
      reader.position = this.foundAt;
      reader.key();
      return true;
    }
    this.foundAt = reader.position;
    return reader.acceptField(name) || this.search(reader, name, alias);
  }

  private search(reader: FormatReader, name: string, alias: string): boolean {
    if (this.ahead?.end === reader.bytes.readLimit && !this.ahead.names.has(name) && !this.ahead.names.has(alias))
      return false;

    const start = reader.position;
    let between: [name: string, position: number][] | undefined;
    for (;;) {
      reader.openRoot();
      const token = reader.peek();
      if (token === 'end') break;
      this.foundAt = reader.position;
      if (token !== 'field') {
        if (!reader.hasNames) return true;
        // An empty YAML document is a null.
        if (takeNull(reader)) continue;
        if (between === undefined) throw unexpected(reader, 'a field name', peekPastTags(reader));
        skipValue(reader);
        continue;
      }
      const key = String(reader.key());
      if (key === name || key === alias) {
        if (between !== undefined) for (const [other, position] of between) this.keep(other, position);
        return true;
      }
      between ??= [];
      between.push([key, this.foundAt]);
      skipValue(reader);
    }
    if (reader.hasNames) this.ahead = { names: new Set(between?.map(([key]) => key)), end: reader.bytes.readLimit };
    reader.position = start;
    return false;
  }

  /** Remembers a field that the cursor is moving past unread. */
  keep(name: string, position: number): void {
    this.passed ??= new Map();
    const passed = this.passed.get(name);
    if (passed === undefined) this.passed.set(name, { positions: [position], next: 0 });
    else if (passed.positions[passed.next - 1] === position) passed.next--;
    else passed.positions.push(position);
  }

  /** Where the passed fields start, in order. */
  passedPositions(): number[] {
    const all = [...(this.passed?.values() ?? [])];
    return all.flatMap(({ positions, next }) => positions.slice(next)).sort((a, b) => a - b);
  }

  /** Ends a detour. */
  resume(reader: FormatReader): void {
    if (this.resumeAt < 0) return;
    reader.position = this.resumeAt;
    this.resumeAt = -1;
  }

  reset(): void {
    this.passed = undefined;
    this.ahead = undefined;
    this.resumeAt = -1;
  }
}
