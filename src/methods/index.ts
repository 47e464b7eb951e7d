export {
  defineMethods,
  type MethodHandler,
  type MethodOptions,
  type MethodShape,
  type Methods,
  type MethodWriter,
} from './define-methods.js';
export { type MethodReader, type MethodReaderOptions, methodReader } from './method-reader.js';
export { methodWriter } from './method-writer.js';
