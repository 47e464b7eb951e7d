export { defineMethods, type MethodOptions, type MethodShape, type Methods } from './define-methods.js';
export { type MessageHistory, type MessageSource, messageHistory } from './message-history.js';
export { type MethodReader, type MethodReaderOptions, methodReader } from './method-reader.js';
export type {
  AnyMethods,
  MethodCall,
  MethodFilters,
  MethodHandler,
  MethodInterceptor,
  MethodWriter,
} from './method-types.js';
export { type MethodWriterOptions, methodWriter } from './method-writer.js';
export { type SchemalessMethods, type SchemalessOptions, schemalessMethods } from './schemaless-methods.js';
