import type { Access } from '../mapped/open-file.js';
import type { QueueMetadata } from './queue-metadata.js';
import type { RollFile } from './roll-file.js';

/** What a queue shares with its appenders and tailers. */
export interface QueueContext {
  readonly metadata: QueueMetadata;
  readonly clock: () => number;
  /** The appenders and tailers that close with the queue. */
  readonly members: Set<{ close(): void }>;
  openRollFile(cycle: number, access: Access): RollFile | undefined;
}
