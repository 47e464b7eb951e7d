import '../marshal/install.js';

export { FileBytes } from './mapped/file-bytes.js';
export type { FileOptions, FileStore, SyncMode } from './mapped/file-store.js';
export { MappedBytes } from './mapped/mapped-bytes.js';
export type { LockOptions, RangeLock } from './mapped/range-lock.js';
export type { ExcerptAppender } from './queue/appender.js';
export { ChronicleQueue, type QueueOptions } from './queue/chronicle-queue.js';
export type { RollCycleName } from './queue/roll-cycles.js';
export type { ExcerptTailer } from './queue/tailer.js';
