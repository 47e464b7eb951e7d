/** Leaves the block that `attempt` makes. */
export const BAIL = 'break attempt;';

/** Builds the source of one function. Users' text enters it only through `literal`, and values only through `bind`. */
export class Source {
  private readonly lines: string[] = [];
  private readonly bound = new Map<unknown, string>();
  private variables = 0;

  add(...lines: string[]): void {
    this.lines.push(...lines);
  }

  /** Adds a block that BAIL leaves. */
  attempt(body: () => void): void {
    this.add('attempt: {');
    body();
    this.add('}');
  }

  /** Adds a BAIL for when the test fails. */
  expect(test: string): void {
    this.add(`if (!(${test})) ${BAIL}`);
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

  compile<F>(parameters: string, name = 'generated'): F {
    const body = `'use strict'; return function ${name}(${parameters}) {\n${this.lines.join('\n')}\n};`;
    return new Function(...this.bound.values(), body)(...this.bound.keys());
  }
}

export function literal(text: string): string {
  return JSON.stringify(text);
}

interface Word {
  readonly offset: number;
  readonly type: 'Float64' | 'Int32' | 'Uint16' | 'Uint8';
  readonly value: number;
}

/** Covers the bytes with the fewest little-endian words. The last may overlap the one before, but never overshoots. */
export function toWords(data: Uint8Array): Word[] {
  const doubles = data.length >= 8 ? wordsOf(data, 'Float64', 8) : [];
  // Any other double is equal to one pattern of bits alone.
  if (doubles.length > 0 && doubles.every(({ value }) => value !== 0 && !Number.isNaN(value))) return doubles;
  if (data.length >= 4) return wordsOf(data, 'Int32', 4);
  return data.length >= 2 ? wordsOf(data, 'Uint16', 2) : wordsOf(data, 'Uint8', 1);
}

function wordsOf(data: Uint8Array, type: Word['type'], width: number): Word[] {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  return Array.from({ length: Math.ceil(data.length / width) }, (_, index) => {
    const offset = Math.min(index * width, data.length - width);
    return { offset, type, value: view[`get${type}`](offset, true) };
  });
}

/** An expression that is true when these bytes are next. */
export function matches(data: Uint8Array, end: string): string {
  const tests = toWords(data).map(({ offset, type, value }) => `view.get${type}(at + ${offset}, true) === ${value}`);
  return [`at + ${data.length} <= ${end}`, ...tests].join(' && ');
}

/**
 * Statements that write these bytes, for which there is room.
 * @param slack how many bytes after them are sure to be written next, so that one wide store may run into them
 */
export function putConstant(data: Uint8Array, slack = 0): string {
  const width = data.length > 4 ? 8 : 4;
  const wide = new Uint8Array(
    data.length > 0 && data.length < width && data.length + slack >= width ? width : data.length,
  );
  wide.set(data);
  const stores = toWords(wide).map(({ offset, type, value }) => `view.set${type}(at + ${offset}, ${value}, true);`);
  return `${stores.join(' ')} at += ${data.length};`;
}
