import type { FormatReader } from './format.js';
import { skipValue } from './tokens.js';

/** Finds the fields of one mapping in any order. Each is passed once, so reading them all takes linear time. */
export class FieldFinder {
  /** The values that were passed over on the way to others, and are still to be read. */
  private passed: Map<string, number[]> | undefined;
  /** Where reading goes on after a detour to one of those, or -1. */
  private resumeAt = -1;

  /** Moves to the value of the field, if there is one. */
  find(reader: FormatReader, name: string): boolean {
    const earlier = this.passed?.get(name)?.shift();
    if (earlier !== undefined) {
      this.resumeAt = reader.position;
      reader.position = earlier;
      return true;
    }
    for (let isFirst = true; ; isFirst = false) {
      reader.openRoot();
      const token = reader.peek();
      if (token === 'end') return false;
      if (token !== 'field') {
        // Without names, fields are known by their order.
        if (isFirst) return true;
        skipValue(reader);
        continue;
      }
      const key = String(reader.key());
      if (key === name) return true;
      this.pass(reader, key);
    }
  }

  /** Ends a detour. */
  resume(reader: FormatReader): void {
    if (this.resumeAt < 0) return;
    reader.position = this.resumeAt;
    this.resumeAt = -1;
  }

  reset(): void {
    this.passed = undefined;
    this.resumeAt = -1;
  }

  private pass(reader: FormatReader, key: string): void {
    const { position } = reader;
    skipValue(reader);
    this.passed ??= new Map();
    const positions = this.passed.get(key);
    if (positions === undefined) this.passed.set(key, [position]);
    else positions.push(position);
  }
}
