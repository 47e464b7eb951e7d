// The codec of values with no schema, and its parts that other codecs build on.
export { readEntries, readItems, readKeyAsValue, readMember, readRestAsMap } from './schemaless/read.js';
export { anyCodec, keyOfValue, writeItems, writeMember } from './schemaless/write.js';
