export { aliases } from './aliases.js';
export type { ClassOptions, FieldsOf, InitOf, MarshallableClass, Shape } from './class-types.js';
export { LongConverter } from './converters/long-converter.js';
export { type DynamicEnumClass, defineDynamicEnum } from './dynamic-enum.js';
export { Marshallable } from './marshallable.js';
export { w } from './w.js';
