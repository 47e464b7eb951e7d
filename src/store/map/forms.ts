// How keys or values are stored, and the Java marshallers by which a header says so.
import { TaggedValue, typeNameOf } from '../../wire/schemaless/tags.js';

export type ScalarKind = 'string' | 'int32' | 'int64' | 'double' | 'boolean';

/** A form that shows its own end, and so can be an item of a collection. */
export type ItemForm =
  | { readonly kind: ScalarKind }
  | { readonly kind: 'list' | 'set'; readonly item: ItemForm }
  | { readonly kind: 'map'; readonly key: ItemForm; readonly value: ItemForm }
  /** A class's fields with no names and no codes: Java's default for any Marshallable. */
  | { readonly kind: 'packed'; readonly className: string };

export type Form =
  | ItemForm
  | { readonly kind: 'bytes' | 'nothing' }
  /** A class's fields in binary wire, alone or as a mapping with a type tag. */
  | { readonly kind: 'fields' | 'tagged'; readonly className: string }
  /** One value in binary wire. Java sees it as bytes. */
  | { readonly kind: 'wire'; readonly shape: string }
  /** A Java object that is a view of the map's memory, and can be changed there without a lock. */
  | { readonly kind: 'flyweight'; readonly className: string }
  | { readonly kind: 'custom'; readonly name: string };

const BASE = 'net.openhft.chronicle.hash.serialization';
const IMPL = `${BASE}.impl`;
const CORE_VALUES = 'net.openhft.chronicle.core.values';

export const SCALAR_SIZES: Partial<Record<Form['kind'], number>> = {
  int32: 4,
  int64: 8,
  double: 8,
  boolean: 1,
  nothing: 0,
};

/** The flyweights that are one number. */
export const COUNTER_KINDS = new Map<string, ScalarKind>([
  [`${CORE_VALUES}.IntValue`, 'int32'],
  [`${CORE_VALUES}.LongValue`, 'int64'],
  [`${CORE_VALUES}.DoubleValue`, 'double'],
]);

/** Java's class for each scalar, its marshaller as an item, and its data access as a whole key or value. */
const JAVA_SCALARS: Record<Exclude<ScalarKind, 'string'>, [string, string, string | undefined]> = {
  int32: ['int', 'IntegerMarshaller', 'IntegerDataAccess_3_13'],
  int64: ['long', 'LongMarshaller', 'LongDataAccess'],
  double: ['java.lang.Double', 'DoubleMarshaller', 'DoubleDataAccess'],
  boolean: ['java.lang.Boolean', 'BooleanMarshaller', undefined],
};

const PLAIN_READERS = new Map<string, ScalarKind | 'bytes' | 'nothing'>([
  ...Object.entries(JAVA_SCALARS).map(([kind, [, name]]) => [name, kind as ScalarKind] as const),
  ...['String', 'CharSequence', 'StringBuilder'].map((name) => [`${name}SizedReader`, 'string'] as const),
  ...['ByteArraySizedReader', 'ByteBufferSizedReader', 'BytesSizedMarshaller'].map((name) => [name, 'bytes'] as const),
  ['DummyValueMarshaller', 'nothing'],
]);

export function simpleName(className: string): string {
  return className.slice(Math.max(className.lastIndexOf('.'), className.lastIndexOf('$')) + 1);
}

export function describeForm(form: Form): string {
  switch (form.kind) {
    case 'list':
    case 'set':
      return `${form.kind} of ${describeForm(form.item)}`;
    case 'map':
      return `map of ${describeForm(form.key)} to ${describeForm(form.value)}`;
    case 'wire':
      return `${form.shape}, in binary wire`;
    case 'custom':
      return `the marshaller ${form.name}`;
    case 'packed':
      return `${form.className}, as bytes`;
    case 'nothing':
      return 'nothing, as in a set';
    default:
      return 'className' in form ? form.className : form.kind;
  }
}

/** @param encoding our own note in the header, for bytes that have a meaning which Java does not know */
export function formOfReader(reader: TaggedValue, encoding: unknown): Form {
  if (encoding instanceof TaggedValue && typeof encoding.value === 'string') {
    return encoding.type === 'wire'
      ? { kind: 'wire', shape: encoding.value }
      : { kind: 'custom', name: encoding.value };
  }
  const name = builtInName(reader);
  const inner = name === 'BytesAsSizedReader' ? part(reader, 'reader') : reader;
  const className = classNameOf(inner);
  const innerName = builtInName(inner);
  if (innerName === 'ValueReader' || innerName === 'ByteableSizedReader') return { kind: 'flyweight', className };
  if (name === 'MarshallableReaderWriter') return { kind: 'fields', className };
  if (name === 'TypedMarshallableReaderWriter') return { kind: 'tagged', className };
  if (name === 'BytesMarshallableReaderWriter') return { kind: 'packed', className };
  const kind = PLAIN_READERS.get(name);
  if (kind !== undefined) return { kind };
  const item = itemForm(inner);
  // As an item, a string has a length before it.
  return item === undefined || item.kind === 'string' ? { kind: 'custom', name: (inner ?? reader).type } : item;
}

function itemForm(reader: TaggedValue | undefined): ItemForm | undefined {
  const name = builtInName(reader);
  if (name === 'StringBytesReader' || name === 'CharSequenceBytesReader') return { kind: 'string' };
  if (name === 'BytesMarshallableReader') return { kind: 'packed', className: classNameOf(reader) };
  if (name === 'ListMarshaller' || name === 'SetMarshaller') {
    const item = itemForm(part(reader, 'elementReader'));
    return item && { kind: name === 'ListMarshaller' ? 'list' : 'set', item };
  }
  if (name === 'MapMarshaller') {
    const [key, value] = [itemForm(part(reader, 'keyReader')), itemForm(part(reader, 'valueReader'))];
    return key && value && { kind: 'map', key, value };
  }
  const kind = name.endsWith('Marshaller') ? PLAIN_READERS.get(name) : undefined;
  return kind === undefined || kind === 'bytes' || kind === 'nothing' ? undefined : { kind };
}

function classNameOf(marshaller: TaggedValue | undefined): string {
  const name = part(marshaller, 'tClass')?.value ?? part(marshaller, 'valueType')?.value;
  return typeof name === 'string' ? name : 'an unnamed class';
}

function builtInName(marshaller: TaggedValue | undefined): string {
  return marshaller?.type.startsWith('net.openhft.chronicle.') ? simpleName(marshaller.type) : '';
}

function part(marshaller: TaggedValue | undefined, name: string): TaggedValue | undefined {
  return asJavaObject((marshaller?.value as Record<string, unknown> | undefined)?.[name]);
}

/** A value of the header with its tag, or undefined if it has none. */
export function asJavaObject(value: unknown): TaggedValue | undefined {
  if (value instanceof TaggedValue) return value;
  const type = typeNameOf(value);
  return type === undefined ? undefined : new TaggedValue(type, value);
}

/** The header's lines for one side, by the ending of each field's name. */
export function javaFieldsOf(form: Form, size: number | undefined): Record<string, string> {
  const [type, Reader, DataAccess] = javaMarshallers(form);
  const SizeMarshaller =
    size === undefined
      ? object(`${IMPL}.StopBitSizeMarshaller`)
      : object(`${IMPL}.ConstantSizeMarshaller`, { constantSize: String(size) });
  const fields = { Class: `!type ${type}`, SizeMarshaller, Reader, DataAccess };
  if (form.kind === 'wire') return { ...fields, Encoding: `!wire ${JSON.stringify(form.shape)}` };
  return form.kind === 'custom' ? { ...fields, Encoding: `!custom ${JSON.stringify(form.name)}` } : fields;
}

function javaMarshallers(form: Form): [type: string, reader: string, dataAccess: string] {
  const plain = (type: string, reader: string, access: string): [string, string, string] => [
    type,
    object(`${IMPL}.${reader}`),
    object(`${IMPL}.${access}`),
  ];
  const sized = (type: string, access: string, marshaller: string): [string, string, string] => [
    type,
    marshaller,
    object(`${IMPL}.${access}`, { tClass: `!type ${type}`, sizedReader: marshaller, sizedWriter: marshaller }),
  ];
  const asSized = (reader: string): string => object(`${IMPL}.BytesAsSizedReader`, { reader });
  switch (form.kind) {
    case 'string':
      return plain('String', 'StringSizedReader', 'StringUtf8DataAccess');
    case 'bytes':
    case 'wire':
    case 'custom':
      return plain('byte[]', 'ByteArraySizedReader', 'ByteArrayDataAccess');
    case 'nothing': {
      const marshaller = object('net.openhft.chronicle.set.DummyValueMarshaller');
      return ['net.openhft.chronicle.set.DummyValue', marshaller, marshaller];
    }
    case 'fields':
    case 'tagged': {
      const name = form.kind === 'fields' ? 'MarshallableReaderWriter' : 'TypedMarshallableReaderWriter';
      const marshaller = object(`${IMPL}.${name}`, { tClass: `!type ${form.className}` });
      return sized(form.className, 'SizedMarshallableDataAccess', marshaller);
    }
    case 'packed': {
      const access = object(`${IMPL}.BytesMarshallableDataAccess`, { tClass: `!type ${form.className}` });
      return [form.className, asSized(javaItem(form, 'Reader')), access];
    }
    case 'flyweight': {
      const fields = { valueType: `!type ${form.className}` };
      return [
        form.className,
        asSized(object(`${IMPL}.ValueReader`, fields)),
        object(`${IMPL}.ValueDataAccess`, fields),
      ];
    }
    case 'list':
    case 'set':
    case 'map': {
      const type = `java.util.${{ list: 'List', set: 'Set', map: 'Map' }[form.kind]}`;
      const writer = javaItem(form, 'Writer');
      const fields = { tClass: `!type ${type}`, reader: asSized(writer), writer };
      return [type, fields.reader, object(`${IMPL}.ExternalBytesMarshallableDataAccess`, fields)];
    }
    default: {
      const [type, marshaller, access] = JAVA_SCALARS[form.kind];
      if (access !== undefined) return plain(type, marshaller, access);
      return sized(type, 'NotReusingSizedMarshallableDataAccess', object(`${IMPL}.${marshaller}`));
    }
  }
}

function javaItem(form: ItemForm, role: 'Reader' | 'Writer'): string {
  const both = (name: string, item: ItemForm): Record<string, string> => ({
    [`${name}Reader`]: javaItem(item, 'Reader'),
    [`${name}Writer`]: javaItem(item, 'Writer'),
  });
  switch (form.kind) {
    case 'string':
      return object(role === 'Reader' ? `${IMPL}.StringBytesReader` : `${IMPL}.CharSequenceBytesWriter`);
    case 'list':
    case 'set':
      return object(`${BASE}.${form.kind === 'list' ? 'List' : 'Set'}Marshaller`, both('element', form.item));
    case 'map':
      return object(`${BASE}.MapMarshaller`, { ...both('key', form.key), ...both('value', form.value) });
    case 'packed':
      return object(`${IMPL}.BytesMarshallableReader`, { tClass: `!type ${form.className}` });
    default:
      return object(`${IMPL}.${JAVA_SCALARS[form.kind][1]}`);
  }
}

/** A Java object in text, with a line for each field. */
export function object(className: string, fields: Record<string, string> = {}): string {
  const lines = Object.entries(fields).map(([name, text]) => `  ${name}: ${text.replaceAll('\n', '\n  ')}`);
  return `!${className} {\n${lines.join(',\n')}${lines.length > 0 ? '\n' : ''}}`;
}
