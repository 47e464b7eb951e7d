import type { StructShape } from '../../bytes/struct/field-types.js';
import { type Layout, layOut, type StructOptions } from '../../bytes/struct/layout.js';
import { MessageForm } from '../../bytes/struct/message.js';
import { Struct, type StructClass } from '../../bytes/struct/struct.js';
import { CODEC, type Codec } from '../codec.js';
import { checkTypeName } from '../type-tags.js';
import { type StructConstructor, structCodec } from './struct-codec.js';

/**
 * Returns a class of fixed records, to extend or to use as it is. It is a schema too, for wires, classes and methods.
 * @param typeName the type's tag, as in `!Tick`
 */
export function defineStruct<const S extends StructShape>(
  typeName: string,
  shape: S,
  options: StructOptions = {},
): StructClass<S> {
  checkTypeName(typeName);
  const layout = layOut(typeName, shape, options);
  const message = new MessageForm(layout);
  const type = Struct.withLayout<S>(layout, message);
  attachCodec(type as unknown as StructConstructor, layout, message);
  return type;
}

/** A subclass inherits the getter, which gives it a codec that builds the subclass. */
function attachCodec(type: StructConstructor, layout: Layout, message: MessageForm): Codec {
  const codec = structCodec(type, layout, message);
  Object.defineProperty(type.prototype, CODEC, { value: codec });
  Object.defineProperty(type, CODEC, {
    get(this: StructConstructor): Codec {
      return this === type ? codec : attachCodec(this, layout, message);
    },
  });
  return codec;
}
