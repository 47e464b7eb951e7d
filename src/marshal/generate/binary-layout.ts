import { Bytes } from '../../bytes/bytes.js';
import { getInt64 } from '../../bytes/int64.js';
import { decodeRecurring } from '../../bytes/string-cache.js';
import { BinaryWriter } from '../../wire/binary/binary-writer.js';
import * as Code from '../../wire/binary/codes.js';
import { held, takeFloat, takeInteger, takeLength } from '../../wire/binary/decode.js';
import {
  MAX_NUMBER_BYTES,
  MAX_STRING_PREFIX_BYTES,
  putBigInt64,
  putHeldFloat64,
  putHeldInteger,
  putInt32,
  putString,
} from '../../wire/binary/encode.js';
import type { Layout, Take } from './layout.js';
import { type Held, heldAs, isInRange, isValid } from './scalars.js';
import type { Source } from './source.js';

/** The codes that Java gives a positive int32, with the size and the accessor of each. */
const COMMON_INTEGERS = [
  [Code.UINT8, 1, 'getUint8'],
  [Code.INT16, 2, 'getInt16'],
  [Code.INT32, 4, 'getInt32'],
] as const;

export const BINARY_LAYOUT: Layout = {
  isSelfDescribing: true,
  lengthCode: Uint8Array.of(Code.LENGTH32),

  constant(write) {
    const bytes = Bytes.elastic();
    write(new BinaryWriter(bytes, {}));
    return bytes.toUint8Array();
  },

  put(type, value, source) {
    const kind = heldAs(type);
    if (kind === undefined) return undefined;
    const size = kind === 'text' ? `${MAX_STRING_PREFIX_BYTES} + 3 * ${value}.length` : String(MAX_NUMBER_BYTES);
    return {
      test: isValid(type, kind, value),
      size,
      leastSize: kind === 'text' || kind === 'bool' ? 1 : 2,
      statement: putStatement(kind, value, source),
    };
  },

  take(type, value, end, source) {
    const kind = heldAs(type);
    const number = `${source.bind(held)}[0]`;
    const taken = (take: typeof takeInteger): string => `(next = ${source.call(take, 'view', 'at', end)}) >= 0`;
    switch (kind) {
      case undefined:
        return [];
      case 'bool':
        return [
          {
            test: `at < ${end} && (data[at] | 1) === ${Code.TRUE}`,
            statement: `${value} = data[at++] === ${Code.TRUE};`,
          },
        ];
      case 'text':
        return takeText(value, end, source);
      case 'float64':
        return [
          {
            test: `(${taken(takeFloat)} || ${taken(takeInteger)}) && ${isValid(type, kind, number)}`,
            statement: `${value} = ${number}; at = next;`,
          },
        ];
      case 'int64':
        return [
          {
            test: `at + 9 <= ${end} && data[at] === ${Code.INT64}`,
            statement: `${value} = ${source.call(getInt64, 'view', 'at + 1')}; at += 9;`,
          },
          { test: taken(takeInteger), statement: `${value} = BigInt(${number}); at = next;` },
        ];
      default: {
        const fits = kind === 'safeInteger' ? 'true' : isInRange(kind, value);
        const common = COMMON_INTEGERS.map(([code, size, get]) => ({
          test: `at + ${size} < ${end} && data[at] === ${code} && (${value} = view.${get}(at + 1, true), ${fits})`,
          statement: `at += ${1 + size};`,
        }));
        // As `heldInteger` does, with no call, which might put the number on the heap.
        const whole = `${number} === (${number} | 0) ? ${number} | 0 : ${number}`;
        return [
          ...common,
          { test: `${taken(takeInteger)} && (${value} = ${whole}, ${fits})`, statement: 'at = next;' },
        ];
      }
    }
  },
};

function putStatement(kind: Held, value: string, source: Source): string {
  const handOver = (put: typeof putHeldInteger): string =>
    `${source.bind(held)}[0] = ${value}; at = ${source.call(put, 'view', 'at')};`;
  if (kind === 'bool') return `data[at++] = ${value} ? ${Code.TRUE} : ${Code.FALSE};`;
  if (kind === 'text') return `at = ${source.call(putString, 'data', 'view', 'at', value)};`;
  if (kind === 'int64') return `at = ${source.call(putBigInt64, 'view', 'at', value)};`;
  if (kind === 'float64') return handOver(putHeldFloat64);
  const narrow = `at = ${source.call(putInt32, 'view', 'at', `${value} | 0`)};`;
  return `if ((${value} | 0) === ${value}) ${narrow} else { ${handOver(putHeldInteger)} }`;
}

function takeText(value: string, end: string, source: Source): Take[] {
  const short = `at < ${end} && (code = data[at] - ${Code.SHORT_STRING}) >= 0 && (next = at + 1 + code) <= ${end}`;
  const decode = `(${value} = ${source.call(decodeRecurring, 'data', 'view', 'at + 1', 'next')}) !== undefined`;
  const long = takeCounted('at + 1', value, end, source);
  return [
    { test: `${short} && ${decode}`, statement: 'at = next;' },
    { ...long, test: `at < ${end} && data[at] === ${Code.LONG_STRING} && ${long.test}` },
  ];
}

/** Text after a stop-bit length. */
export function takeCounted(from: string, value: string, end: string, source: Source): Take {
  const start = `(code = ${source.call(takeLength, 'view', from, end)}) >= 0`;
  const decode = source.call(decodeRecurring, 'data', 'view', 'code', `next = (code + ${source.bind(held)}[0]) | 0`);
  return { test: `${start} && (${value} = ${decode}) !== undefined`, statement: 'at = next;' };
}
