import { Bytes } from '../../bytes/bytes.js';
import { BinaryWriter } from '../../wire/binary/binary-writer.js';

/** Builds the source of one function. Users' text enters it only through `literal`, and values only through `bind`. */
export class Source {
  private readonly lines: string[] = [];
  private readonly bound = new Map<unknown, string>();
  private variables = 0;

  add(...lines: string[]): void {
    this.lines.push(...lines);
  }

  /** A name that no other variable has. */
  variable(stem: string): string {
    return `${stem}${this.variables++}`;
  }

  /** The name under which the function sees `value`. */
  bind(value: unknown): string {
    const name = this.bound.get(value) ?? `bound${this.bound.size}`;
    this.bound.set(value, name);
    return name;
  }

  call(helper: (...args: never[]) => unknown, ...args: string[]): string {
    return `${this.bind(helper)}(${args.join(', ')})`;
  }

  compile<F>(parameters: string): F {
    const body = `'use strict'; return function (${parameters}) {\n${this.lines.join('\n')}\n};`;
    return new Function(...this.bound.values(), body)(...this.bound.keys());
  }
}

export function literal(text: string): string {
  return JSON.stringify(text);
}

/** The bytes that the general writer gives for something constant, such as a field name. */
export function constantBytes(write: (writer: BinaryWriter) => void): Uint8Array {
  const bytes = Bytes.elastic();
  write(new BinaryWriter(bytes, {}));
  return bytes.toUint8Array();
}

export interface Word {
  readonly offset: number;
  readonly type: 'Int32' | 'Uint16' | 'Uint8';
  readonly value: number;
}

/** Covers the bytes with the fewest little-endian words. The last may overlap the one before, but never overshoots. */
export function toWords(data: Uint8Array): Word[] {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const [type, width] =
    data.length >= 4 ? (['Int32', 4] as const) : data.length >= 2 ? (['Uint16', 2] as const) : (['Uint8', 1] as const);
  const words: Word[] = [];
  for (let start = 0; start < data.length; start += width) {
    const offset = Math.min(start, data.length - width);
    words.push({ offset, type, value: view[`get${type}`](offset, true) });
  }
  return words;
}
