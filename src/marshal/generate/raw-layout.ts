import { Bytes } from '../../bytes/bytes.js';
import { getInt64, putInt64 } from '../../bytes/int64.js';
import type { NarrowInteger } from '../../bytes/ranges.js';
import { decodeRecurring } from '../../bytes/string-cache.js';
import { TRUE } from '../../wire/binary/codes.js';
import { held, takeSafeInt64 } from '../../wire/binary/decode.js';
import { MAX_STRING_PREFIX_BYTES, putCounted } from '../../wire/binary/encode.js';
import { RawWriter } from '../../wire/raw/raw-writer.js';
import { type ByteForm, byteFormOf } from '../converters/byte-forms.js';
import type { LeafType } from '../type.js';
import { takeCounted } from './binary-layout.js';
import type { Layout, Put, Take } from './layout.js';
import { heldAs, isValid } from './scalars.js';
import { BAIL } from './source.js';

export const RAW_LAYOUT: Layout = {
  isSelfDescribing: false,
  lengthCode: new Uint8Array(),

  constant(write) {
    const bytes = Bytes.elastic();
    write(new RawWriter(bytes));
    return bytes.toUint8Array();
  },

  put(type, value, source) {
    const kind = heldAs(type);
    if (kind === undefined) return undefined;
    const test = isValid(type, kind, value);
    const fixed = (size: number, store: string): Put => ({
      test,
      size: `${size}`,
      leastSize: size,
      statement: `${store}; at += ${size};`,
    });
    if (type.kind === 'converted') {
      const form = formOf(type);
      if (form === undefined) return undefined;
      const put = `if ((next = ${source.call(form.put, 'data', 'view', 'at + 1', value)}) < 0) ${BAIL}`;
      return {
        test,
        size: `${1 + form.mostBytes}`,
        leastSize: 1,
        statement: `${put} data[at] = next - at - 1; at = next;`,
      };
    }
    switch (kind) {
      case 'text': {
        const statement = `at = ${source.call(putCounted, 'data', 'view', 'at', value)};`;
        return { test, size: `${MAX_STRING_PREFIX_BYTES} + 3 * ${value}.length`, leastSize: 1, statement };
      }
      case 'bool':
        return fixed(1, `data[at] = ${value} ? ${TRUE} : 0`);
      case 'int64':
        return fixed(8, source.call(putInt64, 'view', 'at', value));
      case 'safeInteger':
        return fixed(
          8,
          `view.setInt32(at, ${value}, true); view.setInt32(at + 4, Math.floor(${value} / 2 ** 32), true)`,
        );
      default: {
        const [accessor, size] = widthOf(kind);
        // NaN has many forms, and the general writer knows which to give it.
        const put = fixed(size, `view.set${accessor}(at, ${value}, true)`);
        return { ...put, test: `${test} && ${value} === ${value}` };
      }
    }
  },

  take(type, value, end, source) {
    const kind = heldAs(type);
    const fixed = (size: number, load: string, test = 'true'): Take => ({
      test: `at + ${size} <= ${end} && (${value} = ${load}, ${test})`,
      statement: `at += ${size};`,
    });
    const shortText = (decode: ByteForm['take'] | typeof decodeRecurring): Take => {
      const decoded = `(${value} = ${source.call(decode, 'data', 'view', 'at + 1', 'next')}) !== undefined`;
      const test = `at < ${end} && (code = data[at]) <= 0x7f && (next = at + 1 + code) <= ${end} && ${decoded}`;
      return { test, statement: 'at = next;' };
    };
    if (type.kind === 'converted') {
      const form = formOf(type);
      return form === undefined ? [] : [shortText(form.take)];
    }
    switch (kind) {
      case undefined:
        return [];
      case 'text':
        return [shortText(decodeRecurring), takeCounted('at', value, end, source)];
      case 'bool':
        return [fixed(1, `data[at] === ${TRUE}`, `${value} || data[at] === 0`)];
      case 'int64':
        return [fixed(8, source.call(getInt64, 'view', 'at'))];
      case 'safeInteger':
        return [
          fixed(8, 'view.getInt32(at, true)', `${value} >> 31 === view.getInt32(at + 4, true)`),
          fixed(8, `(next = ${source.call(takeSafeInt64, 'view', 'at')}, ${source.bind(held)}[0])`, 'next >= 0'),
        ];
      default: {
        const [accessor, size] = widthOf(kind);
        return [
          fixed(size, `view.get${accessor}(at, true)`, type.kind === 'finite' ? isValid(type, kind, value) : 'true'),
        ];
      }
    }
  },
};

/** RAW holds a converted long as its text. */
function formOf(type: LeafType & { kind: 'converted' }): ByteForm | undefined {
  const form = type.width === 'int64' ? byteFormOf(type.converter) : undefined;
  return form !== undefined && form.mostBytes <= 0x7f ? form : undefined;
}

/** DataView's name for a kind, and its size. */
function widthOf(kind: NarrowInteger | 'float64'): [accessor: string, size: number] {
  return [kind[0].toUpperCase() + kind.slice(1), Number(kind.replace(/\D+/, '')) / 8];
}
