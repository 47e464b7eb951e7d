// Marshallable's own writeMarshallable and readMarshallable. A subclass may call them and go on with further fields.
import { mismatch, WireError } from '../bytes/wire-error.js';
import type { FormatReader, TokenSink } from '../wire/format.js';
import { Wire } from '../wire/wire.js';
import { buildRecord, UNREAD } from './build-record.js';
import { compile } from './compile.js';
import { RecordFields } from './record-fields.js';
import { type ClassType, classTypeOf, type Fields, namesOfField } from './type.js';

const known = new WeakMap<ClassType, RecordFields>();

function fieldsOf(wire: Wire, instance: object): RecordFields {
  if (!(wire instanceof Wire)) throw mismatch('a wire', wire);
  const type = classTypeOf(instance) as ClassType;
  const fields = known.get(type) ?? new RecordFields(type, compile);
  known.set(type, fields);
  return fields;
}

export function writeDeclaredFields(wire: Wire, instance: object): void {
  const fields = fieldsOf(wire, instance);
  if (wire.valueOut.expects === 'sequence')
    throw new WireError('INVALID_USE', 'an item of a sequence cannot have a name');
  wire.valueOut.between((sink: TokenSink) => fields.write(sink, instance as Fields));
}

export function readDeclaredFields(wire: Wire, instance: object): void {
  const fields = fieldsOf(wire, instance);
  const { type } = fields;
  // To know which fields are unknown takes reading them all, which would leave none for a hand-written method.
  if (fields.heedsOthers && !type.class?.overrides.readMarshallable) {
    const readAll = (reader: FormatReader): unknown => {
      reader.openRoot();
      return fields.read(reader, reader.position, instance);
    };
    wire.valueIn.decode({ read: readAll }, undefined);
    return;
  }
  const values = type.fields.map((field) => {
    const isThere = namesOfField(field).some((name) => wire.read(name).isPresent());
    return isThere ? wire.valueIn.decode(compile(field.type), undefined) : UNREAD;
  });
  buildRecord(type, values, instance);
}
