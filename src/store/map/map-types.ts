// Chooses the form of a new map's keys or values, and matches the types asked for with an existing map's.
import type { Bytes } from '../../bytes/bytes.js';
import { mismatch, WireError } from '../../bytes/wire-error.js';
import { compile, compileSchema } from '../../marshal/compile.js';
import { describe } from '../../marshal/describe.js';
import { type RecordType, standsFor, type Type } from '../../marshal/type.js';
import { codecOf, codecOfValue, fieldsCodecOf, registeredCodecs } from '../../wire/codec.js';
import { anyCodec } from '../../wire/schemaless/write.js';
import { customEncoder, type Encoder, javaEncoder, leafKindOf, plainTypeOf, storedTypeOf } from './encoders.js';
import { COUNTER_KINDS, describeForm, type Form, type ItemForm, SCALAR_SIZES, simpleName } from './forms.js';
import type { Side } from './header.js';
import type { MapMarshaller, MapType } from './map-options.js';
import { fieldsEncoder, wireEncoder } from './wire-encoders.js';

/** What a user asks for one side of a map. `nothing` is the value of a set. */
export interface Request {
  readonly side: Side;
  readonly type: MapType | 'nothing' | undefined;
  readonly className: string | undefined;
}

const JAVA_NAME = /^[\p{L}_$][\p{L}\p{N}_$.]*$/u;
const RAW = javaEncoder(
  { kind: 'bytes' },
  { kind: 'scalar', scalar: 'bytes' },
  { isWhole: true, isClass: () => false },
) as Encoder;
const NOTHING: Encoder = {
  write(_, value) {
    if (value !== true) throw mismatch('true, since the file is a set and holds no values', value);
  },
  read: (bytes: Bytes) => bytes.readRemaining === 0,
};
/** Shapes of wire value that cannot be read as each other. */
const DISTINCT_SHAPES = ['object', 'list', 'scalar'];
/** Starts the shape of a wire value that only its type can read. */
const PACKED = 'packed ';

function isMarshaller(type: Request['type']): type is MapMarshaller<unknown> {
  return typeof type === 'object' && type !== null && !('_zod' in type);
}

/** The form that a new map gives the request, and the size of each key or value if that is constant. */
export function chooseForm({ side, type: asked, className }: Request): { form: Form; size: number | undefined } {
  if (asked === undefined) throw new WireError('INVALID_USE', `a new map needs a type for its ${side}s`);
  if (isMarshaller(asked))
    return { form: { kind: 'custom', name: checkMarshaller(asked).name }, size: asked.constantSize };
  if (typeof asked === 'string') {
    if (asked !== 'raw' && asked !== 'nothing') throw mismatch(`a schema, a marshaller or 'raw' for ${side}`, asked);
    return asked === 'raw' ? { form: { kind: 'bytes' }, size: undefined } : { form: { kind: asked }, size: 0 };
  }
  const type = storedTypeOf(describe(asked));
  const counter = COUNTER_KINDS.get(className ?? '');
  if (counter !== undefined)
    return { form: { kind: 'flyweight', className: className as string }, size: SCALAR_SIZES[counter] };
  const form = formOfType(type, side, className);
  if ('className' in form && !JAVA_NAME.test(form.className))
    throw mismatch(`the name of a Java class for ${side}Class`, form.className);
  if (className !== undefined && !('className' in form)) {
    throw new WireError(
      'INVALID_USE',
      `${side}Class is for a class, an object or a counter, and not for ${describeForm(form)}`,
    );
  }
  return { form, size: SCALAR_SIZES[form.kind] };
}

function formOfType(type: Type, side: Side, given: string | undefined): Form {
  if (type.kind === 'tagged')
    return { kind: 'tagged', className: given ?? typeNameOfBase(type) ?? 'net.openhft.chronicle.wire.Marshallable' };
  const className = type.kind === 'record' && !type.class?.members ? (given ?? type.class?.typeName) : undefined;
  // Names and codes let a value's class change, and be read without it. A key's bytes must never change.
  const isPacked = side === 'key' || (type as RecordType).class?.isBytesInBinary;
  if (className !== undefined) return { kind: isPacked ? 'packed' : 'fields', className };
  return leafKindOf(type) === 'bytes'
    ? { kind: 'bytes' }
    : (itemFormOf(type) ?? { kind: 'wire', shape: (hasPackedParts(type) ? PACKED : '') + shapeOf(type) });
}

function typeNameOfBase({ base }: Type & { kind: 'tagged' }): string | undefined {
  return (base as { typeName?: string }).typeName;
}

function itemFormOf(given: Type): ItemForm | undefined {
  const type = storedTypeOf(given);
  if (type.kind === 'list') {
    const item = itemFormOf(type.item);
    return item && { kind: type.heldAs === 'Set' ? 'set' : 'list', item };
  }
  if (type.kind === 'map') {
    const [key, value] = [itemFormOf(type.key), itemFormOf(type.value)];
    return key && value && { kind: 'map', key, value };
  }
  const kind = leafKindOf(type);
  return kind === undefined || kind === 'bytes' ? undefined : { kind };
}

function shapeOf(type: Type): string {
  if (/^(?:record|map|tagged|foreign)$/.test(type.kind)) return (type as RecordType).class?.members ? 'any' : 'object';
  if (type.kind === 'list' || type.kind === 'tuple') return 'list';
  return /^(?:any|union|lazy|optional|nullable)$/.test(type.kind) ? 'any' : 'scalar';
}

/** Whether a struct or a bytes-in-binary class is in it. With no schema, their bytes can pass for a list of numbers. */
function hasPackedParts(type: Type, seen = new Set<Type>()): boolean {
  if (seen.has(type)) return false;
  seen.add(type);
  if (type.kind === 'foreign' || (type.kind === 'record' && type.class?.isBytesInBinary)) return true;
  return partsOf(type).some((part) => hasPackedParts(part, seen));
}

function partsOf(type: Type): readonly Type[] {
  switch (type.kind) {
    case 'list':
      return [type.item];
    case 'map':
      return [type.value];
    case 'tuple':
      return type.rest === undefined ? type.items : [...type.items, type.rest];
    case 'record':
      return [...type.fields.map((field) => field.type), ...(typeof type.others === 'string' ? [] : [type.others])];
    default:
      return standsFor(type);
  }
}

function checkMarshaller(marshaller: MapMarshaller<unknown>): MapMarshaller<unknown> {
  const { name, write, read, constantSize = 0 } = marshaller;
  const isSound = typeof name === 'string' && typeof write === 'function' && typeof read === 'function';
  if (isSound && Number.isSafeInteger(constantSize) && constantSize >= 0) return marshaller;
  throw mismatch('a schema, or a marshaller with name, write and read', marshaller);
}

/** Throws, naming both, if the map's form is not one that the request can be read from. */
export function bindEncoder(request: Request, form: Form): Encoder {
  const { side, type } = request;
  const encoder = type === 'raw' ? RAW : type === undefined ? plainEncoder(form) : typedEncoder(request, form);
  const found = `the map's ${side}s are ${describeForm(form)}`;
  if (encoder !== undefined && side === 'key' && type === undefined && isSpelledByType(form)) {
    const write = (): never => {
      throw new WireError(
        'UNSUPPORTED',
        `${found}, which can be listed without their type, but not looked up; give it as key`,
      );
    };
    return { write, read: encoder.read };
  }
  if (encoder !== undefined) return encoder;
  const advice = `give ${side} a schema, a marshaller or 'raw'`;
  if (type === undefined) throw new WireError('UNSUPPORTED', `${found}, which cannot be read by itself; ${advice}`);
  const asked = chooseForm({ ...request, className: undefined }).form;
  const hint = 'className' in form && 'className' in asked ? `; if they are one class, set ${side}Class` : '';
  throw new WireError('TYPE_MISMATCH', `${found}, and not ${describeForm(asked)}${hint}`);
}

/** Whether the bytes depend on the type, as in the order of fields, so that an equal key without it may differ. */
function isSpelledByType(form: Form): boolean {
  return form.kind === 'wire' ? form.shape !== 'any' : form.kind === 'fields' || form.kind === 'tagged';
}

/** Undefined if the form says too little. */
export function plainEncoder(form: Form): Encoder | undefined {
  if (form.kind === 'nothing') return NOTHING;
  if (form.kind === 'fields') return fieldsEncoder(anyCodec);
  if (form.kind === 'wire' && form.shape.startsWith(PACKED)) return undefined;
  if (form.kind === 'wire' || form.kind === 'tagged') return wireEncoder(anyCodec);
  const plain = standardFormOf(form);
  const type = plainTypeOfForm(form);
  return plain && type && javaEncoder(plain, type, { isWhole: true, isClass: () => false });
}

/** Undefined for a form that is read as plain data, or not at all. */
export function plainTypeOfForm(form: Form): Type | undefined {
  const standard = standardFormOf(form);
  return standard && plainTypeOf(standard);
}

function standardFormOf(form: Form): ItemForm | { kind: 'bytes' } | undefined {
  if (form.kind === 'flyweight') {
    const kind = COUNTER_KINDS.get(form.className);
    return kind && { kind };
  }
  return /^(?:nothing|fields|tagged|wire|custom)$/.test(form.kind) ? undefined : (form as ItemForm);
}

function typedEncoder({ side, type: asked, className: given }: Request, form: Form): Encoder | undefined {
  if (asked === 'nothing' || form.kind === 'nothing') return asked === form.kind ? NOTHING : undefined;
  const isNamed = (name: string, own: string): boolean => name === given || name === own || simpleName(name) === own;
  if (isMarshaller(asked)) {
    const name = form.kind === 'custom' ? form.name : 'className' in form ? form.className : undefined;
    return name !== undefined && isNamed(name, checkMarshaller(asked).name) ? customEncoder(asked) : undefined;
  }
  if (typeof asked === 'string') return undefined;
  const whole = describe(asked);
  const type = storedTypeOf(whole);
  compileSchema(asked);
  const isClass = ({ class: facts }: RecordType, name: string): boolean =>
    facts === undefined || isNamed(name, facts.typeName) || registeredCodecs.get(name)?.target === facts.target;
  if (form.kind === 'wire') {
    const shapes = [form.shape.replace(PACKED, ''), shapeOf(type)];
    return shapes[0] === shapes[1] || !shapes.every((it) => DISTINCT_SHAPES.includes(it))
      ? wireEncoder(compile(whole))
      : undefined;
  }
  if (form.kind === 'fields' || form.kind === 'tagged') {
    const isRecord = type.kind === 'record' && isClass(type, form.className) && !type.class?.isBytesInBinary;
    if (form.kind === 'fields') return isRecord || type.kind === 'any' ? fieldsEncoder(compile(whole)) : undefined;
    return isRecord || type.kind === 'tagged' || type.kind === 'any' ? taggedEncoder(whole, form.className) : undefined;
  }
  const standard = standardFormOf(form);
  return standard && javaEncoder(standard, whole, { isWhole: true, isKey: side === 'key', isClass });
}

/** The map's own class is tagged as the header spells it, so that Java needs no alias for that one. */
function taggedEncoder(type: Type, className: string): Encoder {
  const stored = storedTypeOf(type);
  const isOfOneClass = stored.kind === 'tagged' && typeNameOfBase(stored) !== undefined;
  if (!isOfOneClass && stored.kind !== 'record') return wireEncoder(compile(type));
  // The codec itself tags an instance of a subclass.
  const codec = fieldsCodecOf(stored.kind === 'tagged' ? codecOf(stored.base) : compile(type));
  const isSubclass = (value: unknown): boolean =>
    codec.typeName !== undefined && (codecOfValue(value) ?? codec).typeName !== codec.typeName;
  return wireEncoder(codec, (value) => (isSubclass(value) ? undefined : className));
}
