// Each contender takes a type, and gives the form in which it holds a message, a round trip, and a message's size.
import { Bytes, configure, defineMethods, methodReader, methodWriter, WireType } from 'chronicle-wire-ts';
import { toPlain } from '../support/shapes.js';

function onWire(wireType, { Type }) {
  const wire = wireType.apply(Bytes.elastic());
  return {
    hold: (message) => message,
    sizeOf: (message) => wire.clear().valueOut.marshallable(message).bytes.writePosition,
    roundTrip(message) {
      wire.clear();
      wire.valueOut.marshallable(message);
      return wire.valueIn.object(Type);
    },
  };
}

function noSchema() {
  const wire = WireType.BINARY.apply(Bytes.elastic());
  return {
    // With no schema, an integer comes back as a number wherever that is exact.
    hold: (message) => toPlain(message, (int64) => (Number.isSafeInteger(Number(int64)) ? Number(int64) : int64)),
    sizeOf: (message) => wire.clear().valueOut.object(message).bytes.writePosition,
    roundTrip(message) {
      wire.clear();
      wire.valueOut.object(message);
      return wire.valueIn.object();
    },
  };
}

function methods({ Type }) {
  const Events = defineMethods({ start: [], stop: [], message: [Type] });
  const wire = WireType.BINARY.apply(Bytes.elastic());
  const writer = methodWriter(wire, Events);
  let received;
  const reader = methodReader(wire, Events, {
    message(message) {
      received = message;
    },
  });
  return {
    hold: (message) => message,
    sizeOf(message) {
      wire.clear();
      writer.message(message);
      return wire.bytes.writePosition;
    },
    roundTrip(message) {
      wire.clear();
      writer.message(message);
      reader.readOne();
      return received;
    },
  };
}

export const OURS = {
  BINARY: (type) => onWire(WireType.BINARY, type),
  RAW: (type) => onWire(WireType.RAW, type),
  JSON: (type) => onWire(WireType.JSON_ONLY, type),
  TEXT: (type) => onWire(WireType.TEXT, type),
  'BINARY, no schema': noSchema,
  'BINARY, codegen off'(type) {
    configure({ codegen: false });
    return onWire(WireType.BINARY, type);
  },
  'Method writer + reader': methods,
};
