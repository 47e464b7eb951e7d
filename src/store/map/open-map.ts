// From a user's options to a store, and the translators of its keys and values.
import { existsSync, mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { checkOffset, checkOptions } from '../../bytes/arguments.js';
import { checkBoolean } from '../../bytes/ranges.js';
import { mismatch, WireError } from '../../bytes/wire-error.js';
import { withFile } from '../mapped/io-error.js';
import { type Form, javaFieldsOf } from './forms.js';
import { planGeometry } from './geometry.js';
import { buildHeader, type Side } from './header.js';
import { openMapFile } from './map-file.js';
import type { MapOptions, MapType } from './map-options.js';
import { MapStore } from './map-store.js';
import { bindEncoder, chooseForm, type Request } from './map-types.js';
import { checkSizing, SIZING_OPTIONS, USUAL_PLAN } from './sizing.js';
import { Translator } from './translator.js';

export type AnyOptions = MapOptions<MapType | undefined, MapType | undefined>;

export interface MapParts {
  readonly store: MapStore;
  readonly keys: Translator;
  readonly values: Translator;
}

export const LOCK_TIMEOUT_MS = 10_000;

const SET_OPTIONS = ['key', 'keyClass', 'averageKey', 'checksums', 'readOnly', 'lockTimeoutMs', ...SIZING_OPTIONS];
const MAP_OPTIONS = [...SET_OPTIONS, 'value', 'valueClass', 'averageValue', 'defaultValue'];

export function checkPath(path: string): string {
  if (typeof path !== 'string' || path === '' || path.includes('\0')) throw mismatch('the path of a file', path);
  return resolve(path);
}

/** With no path, the map is in memory. */
export function openMap(path: string | undefined, options: AnyOptions, kind: 'map' | 'set'): MapParts {
  checkOptions(options, kind === 'map' ? MAP_OPTIONS : SET_OPTIONS.filter((name) => name !== 'averageValueSize'));
  const readOnly = checkBoolean(options.readOnly ?? false);
  const timeoutMs = checkOffset('lockTimeoutMs', options.lockTimeoutMs ?? LOCK_TIMEOUT_MS);
  const requests: Record<Side, Request> = {
    key: { side: 'key', type: options.key, className: options.keyClass },
    value: { side: 'value', type: kind === 'set' ? 'nothing' : options.value, className: options.valueClass },
  };
  checkSizing(options, USUAL_PLAN);
  let store: MapStore;
  let isAlone = false;
  if (path === undefined) {
    if (readOnly) throw new WireError('INVALID_USE', 'a map in memory cannot be read-only');
    store = MapStore.inMemory(newHeader(requests, options));
  } else {
    const canCreate = !readOnly && requests.key.type !== undefined && requests.value.type !== undefined;
    // Wrong options must not leave an empty file behind.
    const header =
      !readOnly && (canCreate || options.key || options.value) && !existsSync(path)
        ? newHeader(requests, options)
        : undefined;
    if (header !== undefined) withFile(path, () => mkdirSync(dirname(path), { recursive: true }));
    const opened = openMapFile(
      path,
      readOnly,
      timeoutMs,
      canCreate ? () => header ?? newHeader(requests, options) : undefined,
    );
    store = MapStore.over(opened, timeoutMs);
    isAlone = opened.isAlone;
  }
  try {
    const { forms, geometry } = store.header;
    const translator = (side: Side): Translator => {
      const bind = (): ReturnType<typeof bindEncoder> => bindEncoder(requests[side], forms[side]);
      return new Translator(side, path === undefined ? bind() : withFile(path, bind), geometry[`${side}Size`], path);
    };
    const parts = { store, keys: translator('key'), values: translator('value') };
    if (isAlone) store.recoverAndShare();
    if (path !== undefined && forms.key.kind === 'packed') withFile(path, () => checkKeyFields(parts));
    return parts;
  } catch (error) {
    store.close();
    throw error;
  }
}

/** The header has only the name of a key's class. With other fields, each lookup would miss, and each `set` add a twin. */
function checkKeyFields({ store, keys }: MapParts): void {
  try {
    const sample = store.sampleKey();
    if (sample !== undefined) keys.decodeData(sample);
  } catch (error) {
    // Damage, or a key that fails a refinement, is for the call that meets it to report.
    if (!(error instanceof WireError) || error.code === 'TYPE_MISMATCH') throw error;
  }
}

function newHeader(requests: Record<Side, Request>, options: AnyOptions): Uint8Array {
  const [key, value] = [chooseForm(requests.key), chooseForm(requests.value)];
  const sizeOf = (side: Side, form: Form, sample: unknown): number | undefined => {
    const translator = new Translator(side, bindEncoder(requests[side], form), undefined, undefined);
    return sample === undefined ? undefined : translator.encode(sample).writeAt;
  };
  const plan = checkSizing(options, {
    ...USUAL_PLAN,
    averageKeySize: sizeOf('key', key.form, options.averageKey) ?? USUAL_PLAN.averageKeySize,
    averageValueSize: sizeOf('value', value.form, options.averageValue) ?? USUAL_PLAN.averageValueSize,
  });
  const geometry = planGeometry(plan, {
    keySize: key.size,
    valueSize: value.size,
    alignment: value.form.kind === 'flyweight' ? (value.size as number) : 1,
    checksumEntries: checkBoolean(options.checksums ?? true),
  });
  const fieldsOf = (side: Side, { form, size }: typeof key): [string, string][] =>
    Object.entries(javaFieldsOf(form, size)).map(([ending, text]) => [side + ending, text]);
  return buildHeader(geometry, Object.fromEntries([...fieldsOf('key', key), ...fieldsOf('value', value)]));
}
