// The start of a map file.
//
//   XXH64 of the rest │ int32 length, with the top bit set until the map is ready │ a Java object in text
import { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import { NOT_COMPLETE } from '../../wire/documents/header.js';
import type { TaggedValue } from '../../wire/schemaless/tags.js';
import { TextWire } from '../../wire/wires.js';
import { asJavaObject, type Form, formOfReader, object, simpleName } from './forms.js';
import { faultOfGeometry, GEOMETRY_FIELDS, type Geometry } from './geometry.js';
import { Hasher } from './hasher.js';
import { MAP_TAG_AT } from './signature.js';

export const LENGTH_AT = 8;
export const TEXT_AT = MAP_TAG_AT;
export const LONGEST_TEXT_BYTES = 2 ** 20;

const MAP_CLASS = 'net.openhft.chronicle.map.VanillaChronicleMap';
const SPLITTING = 'net.openhft.chronicle.hash.impl.HashSplitting';
/** The version of Java's whose header this matches. */
const DATA_FILE_VERSION = '2026.1';
const TYPE_FIELD = /^ {2}((?:key|value)(?:Class|SizeMarshaller|Reader|DataAccess|Encoding)): (.*?),?\n(?= {2}\w|})/gms;

export type Side = 'key' | 'value';

export interface MapHeader {
  readonly geometry: Geometry;
  readonly forms: Readonly<Record<Side, Form>>;
  /** The fields that name types and marshallers, as they are spelled. */
  readonly typeFields: Readonly<Record<string, string>>;
  /** Where the header ends. */
  readonly size: number;
}

/** The header's bytes, marked as not ready. */
export function buildHeader(geometry: Geometry, typeFields: MapHeader['typeFields']): Uint8Array {
  const { actualSegments, alignment, keySize, valueSize } = geometry;
  const fieldsOf = (side: Side): [string, string][] =>
    Object.entries(typeFields).filter(([name]) => name.startsWith(side));
  const [segments, ...sizes] = GEOMETRY_FIELDS.map((name): [string, unknown] => [name, geometry[name]]);
  const fields: [string, unknown][] = [
    ['dataFileVersion', `"${DATA_FILE_VERSION}"`],
    ...fieldsOf('key'),
    ['checksumEntries', geometry.checksumEntries],
    segments,
    ['hashSplitting', splittingOf(actualSegments)],
    ...sizes,
    ['skipCloseOnExitHook', false],
    ...fieldsOf('value'),
    ['constantlySizedEntry', keySize !== undefined && valueSize !== undefined],
    ['alignment', alignment],
    ['worstAlignment', alignment - 1],
    ['maxBloatFactor', (1 + geometry.maxExtraTiers / actualSegments).toFixed(1)],
  ];
  const text = `${object(MAP_CLASS, Object.fromEntries(fields.map(([name, value]) => [name, String(value)])))}\n`;
  const bytes = Bytes.elastic().writeInt64(0).writeInt32(0).append(text);
  const { view, writeAt } = bytes;
  view.setInt32(LENGTH_AT, writeAt - TEXT_AT, true);
  const { low, high } = new Hasher().copy(bytes, LENGTH_AT, writeAt - LENGTH_AT).hash();
  view.setInt32(0, low, true);
  view.setInt32(4, high, true);
  view.setInt32(LENGTH_AT, (writeAt - TEXT_AT) | NOT_COMPLETE, true);
  return bytes.toUint8Array();
}

function splittingOf(segments: number): string {
  const bits = Math.log2(segments);
  if (segments === 1) return object(`${SPLITTING}$ForSingleSegment`);
  if (Number.isInteger(bits)) return object(`${SPLITTING}$ForPowerOf2Segments`, { bits: String(bits) });
  return object(`${SPLITTING}$ForNonPowerOf2Segments`, { segments: String(segments) });
}

/** @param data the whole header, ready or not */
export function parseHeader(data: Uint8Array): MapHeader {
  const bytes = Bytes.wrap(new Uint8Array(data));
  const { view } = bytes;
  view.setInt32(LENGTH_AT, data.length - TEXT_AT, true);
  const { low, high } = new Hasher().copy(bytes, LENGTH_AT, data.length - LENGTH_AT).hash();
  if (low !== view.getInt32(0, true) || high !== view.getInt32(4, true))
    throw damaged('it does not match its checksum');
  const text = new TextDecoder().decode(data.subarray(TEXT_AT));
  if (!text.startsWith(`!${MAP_CLASS} `)) {
    throw new WireError('UNSUPPORTED', `the file holds a ${text.split(' ', 1)[0].slice(1, 100)}, and not a plain map`);
  }
  // With no tag at the top, none of the user's registered classes can be taken for it.
  const body = text.slice(MAP_CLASS.length + 2);
  const fields = new TextWire(Bytes.from(body)).useNoFraming().valueIn.object() as Record<string, unknown>;
  const marshaller = (name: string): TaggedValue => {
    const found = asJavaObject(fields[name]);
    if (found !== undefined) return found;
    throw damaged(`it has no ${name}`);
  };
  const geometry = {
    ...Object.fromEntries(GEOMETRY_FIELDS.map((name) => [name, fields[name]])),
    keySize: constantSizeOf(marshaller('keySizeMarshaller')),
    valueSize: constantSizeOf(marshaller('valueSizeMarshaller')),
    alignment: fields.alignment,
    checksumEntries: fields.checksumEntries === true,
    hasSignedKeyHash: simpleName(marshaller('keyDataAccess').type) === 'IntegerDataAccess',
  } as Geometry;
  const fault = faultOfGeometry(geometry);
  if (fault !== undefined) throw damaged(fault);
  const formOf = (side: Side): Form => formOfReader(marshaller(`${side}Reader`), fields[`${side}Encoding`]);
  return {
    geometry,
    forms: { key: formOf('key'), value: formOf('value') },
    typeFields: Object.fromEntries(
      [...text.matchAll(TYPE_FIELD)].map(([, name, value]) => [name, value.replaceAll('\n  ', '\n')]),
    ),
    size: data.length,
  };
}

function constantSizeOf({ type, value }: TaggedValue): number | undefined {
  if (simpleName(type) === 'StopBitSizeMarshaller') return undefined;
  const size = (value as { constantSize?: number } | null)?.constantSize;
  if (simpleName(type) === 'ConstantSizeMarshaller' && Number.isSafeInteger(size) && Number(size) >= 0) return size;
  throw new WireError('UNSUPPORTED', `the map stores sizes with ${type}, which is not one of Java's own`);
}

function damaged(reason: string): WireError {
  return new WireError('MALFORMED', `the map's header is damaged: ${reason}`, { offset: 0 });
}
