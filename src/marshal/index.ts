export { aliases } from './aliases.js';
export {
  type FieldsOf,
  type InitOf,
  Marshallable,
  type MarshallableClass,
  type Shape,
} from './marshallable.js';
export { w } from './w.js';
