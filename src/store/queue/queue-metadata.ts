// metadata.cq4t: the roll settings, the locks, and the range of cycles that have files.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { WireError } from '../../bytes/wire-error.js';
import type { Wire } from '../../wire/wire.js';
import { Presence } from '../mapped/presence.js';
import { TableStore } from '../table/table-store.js';
import { ROLL_CYCLES, type RollCycleName } from './roll-cycles.js';
import { listRollFiles, RollSchedule } from './roll-schedule.js';
import { UNLOCKED, WriteLock } from './write-lock.js';

const FILE_NAME = 'metadata.cq4t';

/** Each key that Java expects, in Java's order, with its first value. */
const INITIAL_VALUES = {
  'listing.highestCycle': -(2n ** 31n),
  'listing.lowestCycle': 2n ** 31n - 1n,
  'listing.modCount': 0n,
  'chronicle.write.lock': UNLOCKED,
  'chronicle.append.lock': UNLOCKED,
  'chronicle.lastIndexReplicated': -1n,
  'chronicle.lastAcknowledgedIndexReplicated': -1n,
  'chronicle.lastIndexMSynced': -1n,
};

type TableKey = keyof typeof INITIAL_VALUES;

export interface MetadataOptions {
  readonly rollCycle: RollCycleName;
  readonly sourceId: number;
  readonly readOnly: boolean;
  readonly lockTimeoutMs: number;
}

export class QueueMetadata {
  readonly schedule: RollSchedule;
  readonly sourceId: number;
  readonly writeLock: WriteLock;
  private readonly table: TableStore;
  private readonly presence: Presence;
  /** A read-only queue may lack a key that Java has yet to add. */
  private readonly positions: Partial<Record<TableKey, number>> = {};

  constructor(directory: string, { rollCycle, sourceId, readOnly, lockTimeoutMs }: MetadataOptions) {
    const path = join(directory, FILE_NAME);
    const hasRollFiles = listRollFiles(directory).length > 0;
    if (!existsSync(path) && (hasRollFiles || readOnly)) {
      const reason = hasRollFiles ? 'only version 5 queues, which have one, can be opened' : 'it is not a queue';
      throw new WireError('UNSUPPORTED', `the folder has no ${FILE_NAME}: ${reason}`, { file: directory });
    }
    const table = new TableStore(path, readOnly, lockTimeoutMs);
    try {
      const settings = table.withLock(() => {
        // Where there are messages, a missing header is damage, and new settings might not fit them.
        if (!readOnly && !hasRollFiles && !table.hasHeader()) {
          table.writeHeader('SCQMeta', (wire) => writeSettings(wire, rollCycle, sourceId));
        }
        const found = table.readHeader((wire) => {
          const schedule = readSettings(wire, directory);
          return schedule && { schedule, sourceId: wire.read('sourceId').int32() };
        });
        for (const [key, initial] of Object.entries(INITIAL_VALUES)) {
          this.positions[key as TableKey] = readOnly ? table.find(key) : table.acquire(key, initial);
        }
        return found;
      });
      this.schedule = settings.schedule;
      this.sourceId = settings.sourceId;
      this.presence = new Presence(directory);
    } catch (error) {
      table.close();
      throw error;
    }
    this.table = table;
    this.writeLock = new WriteLock(table.lens, this.positionOf('chronicle.write.lock'), this.presence, lockTimeoutMs);
  }

  highestCycle(): number {
    return this.table.lens.loadInt32(this.positionOf('listing.highestCycle'));
  }

  /** Changes whenever a writer may have made a file. */
  listingVersion(): number {
    const position = this.positions['listing.modCount'];
    return position === undefined ? 0 : this.table.lens.loadInt32(position);
  }

  /** Tells other processes, under the write lock, which cycles have files. */
  publishListing(lowest: number, highest: number): void {
    const { lens } = this.table;
    lens.storeInt64(this.positionOf('listing.lowestCycle'), BigInt(lowest));
    lens.storeInt64(this.positionOf('listing.highestCycle'), BigInt(highest));
    lens.addInt64(this.positionOf('listing.modCount'), 1n);
  }

  /** Java's replication takes this lock to keep all other appenders out. */
  checkAppendLock(): void {
    const { lens } = this.table;
    const position = this.positionOf('chronicle.append.lock');
    const owner = lens.loadInt64(position);
    if (owner !== UNLOCKED)
      throw lens.file.error('LOCKED', `process ${owner} has closed the queue to appenders`, position);
  }

  close(): void {
    this.table.close();
    this.presence.close();
  }

  private positionOf(key: TableKey): number {
    return this.positions[key] ?? -1;
  }
}

function writeSettings(wire: Wire, name: RollCycleName, sourceId: number): void {
  const { lengthMs, format } = ROLL_CYCLES[name];
  wire
    .write('roll')
    .typedMarshallable('SCQSRoll', () =>
      wire.write('length').int32(lengthMs).write('format').text(format).write('epoch').int64(0),
    )
    .write('sourceId')
    .int32(sourceId);
}

function readSettings(wire: Wire, directory: string): RollSchedule | null {
  return wire.read('roll').marshallable(() => {
    const lengthMs = wire.read('length').int32();
    const format = wire.read('format').text();
    const epoch = Number(wire.read('epoch').int64());
    const [name] = Object.entries(ROLL_CYCLES).find(([, it]) => it.format === format && it.lengthMs === lengthMs) ?? [];
    if (name === undefined) throw new WireError('UNSUPPORTED', `no known roll cycle is ${format} every ${lengthMs} ms`);
    return new RollSchedule(directory, name as RollCycleName, epoch);
  });
}
