import '../marshal/install.js';

export { ChronicleMap, type MapChange } from './map/chronicle-map.js';
export { ChronicleSet, type SetChange } from './map/chronicle-set.js';
export type { MapCounter } from './map/counter.js';
export type { MapMarshaller, MapOptions, MapSizing, MapType, SetOptions } from './map/map-options.js';
export type { Recovery } from './map/recovery-report.js';
export { FileBytes } from './mapped/file-bytes.js';
export type { FileOptions, FileStore, SyncMode } from './mapped/file-store.js';
export { MappedBytes } from './mapped/mapped-bytes.js';
export type { LockOptions, RangeLock } from './mapped/range-lock.js';
export type { ExcerptAppender } from './queue/appender.js';
export { ChronicleQueue } from './queue/chronicle-queue.js';
export { type MergedTailer, type MergeKey, mergeTailers } from './queue/merged-tailer.js';
export type { QueueOptions, QueueSync, Retention, Roll } from './queue/queue-options.js';
export type { RollCycleName } from './queue/roll-cycles.js';
export type { MessageComparator } from './queue/search.js';
export type { ExcerptTailer, TailerDirection, TailerOptions } from './queue/tailer.js';
export type { WaitOptions } from './queue/waiting.js';
