// Each peer holds an int64 in whichever exact form costs it least, and is not charged for converting it.
import avro from 'avsc';
import { Encoder } from 'cbor-x';
import { Packr } from 'msgpackr';
import protobuf from 'protobufjs';
import YAML from 'yaml';
import { toPlain } from '../support/shapes.js';

function peer(encode, decode, hold = (message) => toPlain(message)) {
  return {
    hold,
    comparable: toPlain,
    sizeOf: (message) => encode(message).length,
    roundTrip: (message) => decode(encode(message)),
  };
}

function withFieldNames(codec) {
  return peer(
    (message) => codec.encode(message),
    (data) => codec.decode(data),
  );
}

/** avsc's own long ends at 2^53, and this is how its documentation goes beyond. */
const bigLong = avro.types.LongType.__with({
  fromBuffer: (buffer) => buffer.readBigInt64LE(),
  toBuffer(value) {
    const buffer = Buffer.allocUnsafe(8);
    buffer.writeBigInt64LE(value);
    return buffer;
  },
  fromJSON: BigInt,
  toJSON: String,
  isValid: (value) => typeof value === 'bigint',
  compare: (a, b) => Math.sign(Number(a - b)),
});

const avroRecord = (name, fields) =>
  avro.Type.forSchema({ type: 'record', name, fields: Object.entries(fields).map(([name, type]) => ({ name, type })) });

const AVRO = {
  Order: () =>
    avroRecord('Order', {
      id: 'long',
      symbol: 'string',
      side: { type: 'enum', name: 'Side', symbols: ['BUY', 'SELL'] },
      price: 'double',
      qty: 'int',
      active: 'boolean',
      time: bigLong,
      account: 'string',
    }),
  Book() {
    const levels = { type: 'array', items: avroRecord('Level', { price: 'double', size: 'long' }) };
    const tags = { type: 'map', values: 'string' };
    return avroRecord('Book', { symbol: bigLong, bids: levels, asks: levels, tags, last: AVRO.Order() });
  },
  Article: () =>
    avroRecord('Article', {
      id: 'long',
      language: { type: 'enum', name: 'Language', symbols: ['EN', 'DE', 'RU', 'JA'] },
      author: 'string',
      title: 'string',
      url: 'string',
      body: 'string',
    }),
};

function avsc({ name, fields }) {
  const type = AVRO[name]?.() ?? avroRecord(name, Object.fromEntries(fields.map(({ name, kind }) => [name, kind])));
  return peer(
    (message) => type.toBuffer(message),
    (data) => type.fromBuffer(data),
  );
}

// Enums are strings, since they must come back as names. Counts are int32, which spares protobufjs a Long for each.
const PROTO = `syntax = "proto3";
  message Order { int32 id = 1; string symbol = 2; string side = 3; double price = 4; int32 qty = 5; bool active = 6;
    sfixed64 time = 7; string account = 8; }
  message Level { double price = 1; int32 size = 2; }
  message Book { sfixed64 symbol = 1; repeated Level bids = 2; repeated Level asks = 3; map<string, string> tags = 4;
    Order last = 5; }
  message Article { int32 id = 1; string language = 2; string author = 3; string title = 4; string url = 5;
    string body = 6; }`;

function protobufjs({ name, fields }) {
  const declared = fields?.map(
    (it, i) => `${{ int: 'int32', boolean: 'bool' }[it.kind] ?? it.kind} ${it.name} = ${i + 1};`,
  );
  const source = declared === undefined ? PROTO : `syntax = "proto3"; message ${name} { ${declared.join(' ')} }`;
  const type = protobuf.parse(source).root.lookupType(name);
  return {
    ...peer(
      (message) => type.encode(message).finish(),
      (data) => type.decode(data),
      (message) => type.fromObject(toPlain(message, String)),
    ),
    comparable: (message) => type.toObject(message, { longs: String, defaults: true }),
  };
}

export const PEERS = {
  msgpackr: () => withFieldNames(new Packr({ useRecords: false })),
  'cbor-x': () => withFieldNames(new Encoder({ useRecords: false })),
  avsc,
  protobufjs,
  'JSON.stringify + parse': () =>
    peer(
      (message) => Buffer.from(JSON.stringify(message)),
      (data) => JSON.parse(data.toString()),
      (message) => toPlain(message, String),
    ),
  yaml: () =>
    peer(
      (message) => Buffer.from(YAML.stringify(message)),
      (data) => YAML.parse(data.toString()),
      (message) => toPlain(message, String),
    ),
};
