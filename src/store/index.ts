import '../marshal/install.js';

export type { ExcerptAppender } from './queue/appender.js';
export { ChronicleQueue, type QueueOptions } from './queue/chronicle-queue.js';
export type { RollCycleName } from './queue/roll-cycles.js';
export type { ExcerptTailer } from './queue/tailer.js';
