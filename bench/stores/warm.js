import { Bytes, WireType } from 'chronicle-wire-ts';
import { otherTypes, SHAPES } from '../support/shapes.js';

const loaded = new Map();

/** A shape with its messages, once twenty other types have been used. */
export function load(shape) {
  if (!loaded.has(shape)) {
    const wire = WireType.BINARY.apply(Bytes.elastic());
    for (const { Type, sample } of otherTypes()) {
      for (let i = 0; i < 200; i++) wire.clear().valueOut.marshallable(sample).valueIn.object(Type);
    }
    loaded.set(shape, { ...SHAPES[shape], messages: SHAPES[shape].samples() });
  }
  return loaded.get(shape);
}
