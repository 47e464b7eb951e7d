// metadata.cq4t: the settings, the locks, the range of cycles that have files, and named tailers.
import { existsSync, fstatSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { WireError } from '../../bytes/wire-error.js';
import { withFile } from '../mapped/io-error.js';
import { Presence } from '../mapped/presence.js';
import { TableStore } from '../table/table-store.js';
import { listRollFiles } from './file-names.js';
import { readSettings, type StoredSettings, writeSettings } from './queue-settings.js';
import { type LockSettings, UNLOCKED, WriteLock } from './write-lock.js';

export const METADATA_FILE = 'metadata.cq4t';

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

const UNLOCKED_HIGH = Number(UNLOCKED >> 32n);

type TableKey = keyof typeof INITIAL_VALUES;

interface MetadataOptions extends LockSettings {
  /** For a new queue. */
  readonly settings: StoredSettings;
  readonly readOnly: boolean;
}

export class QueueMetadata {
  readonly table: TableStore;
  readonly settings: StoredSettings;
  readonly writeLock: WriteLock;
  private readonly presence: Presence;
  /** A read-only queue may lack a key that Java has yet to add. */
  private readonly positions: Partial<Record<TableKey, number>> = {};
  /** What every append looks at. */
  private readonly highestCycleAt: number;
  private readonly modCountAt: number;
  private readonly appendLockAt: number;

  private constructor(directory: string, options: MetadataOptions) {
    const { readOnly, lockTimeoutMs } = options;
    const table = new TableStore(join(directory, METADATA_FILE), readOnly, lockTimeoutMs);
    try {
      this.settings = table.withLock(() => {
        // Where there are messages, a missing header is damage, and new settings might not fit them.
        if (!readOnly && !table.hasHeader() && listRollFiles(directory).length === 0) {
          table.writeHeader('SCQMeta', (wire) => writeSettings(wire, options.settings));
        }
        const found = table.readHeader(readSettings);
        for (const [key, initial] of Object.entries(INITIAL_VALUES)) {
          this.positions[key as TableKey] = readOnly ? table.find(key) : table.acquire(key, initial);
        }
        return found;
      });
      this.presence = new Presence(directory);
    } catch (error) {
      table.close();
      throw error;
    }
    this.table = table;
    this.highestCycleAt = this.positionOf('listing.highestCycle');
    this.modCountAt = this.positionOf('listing.modCount');
    this.appendLockAt = this.positionOf('chronicle.append.lock');
    this.writeLock = new WriteLock(table.lens, this.positionOf('chronicle.write.lock'), this.presence, options);
  }

  /** Undefined if there are roll files but no metadata. */
  static open(directory: string, options: MetadataOptions): QueueMetadata | undefined {
    // The files come first, since whoever makes them has made the metadata before.
    const hasRollFiles = listRollFiles(directory).length > 0;
    if (!existsSync(join(directory, METADATA_FILE))) {
      if (hasRollFiles) return undefined;
      if (options.readOnly) {
        throw new WireError('UNSUPPORTED', `the folder has no ${METADATA_FILE}: it is not a queue`, {
          file: directory,
        });
      }
    }
    return withFile(directory, () => new QueueMetadata(directory, options));
  }

  /** Under the write lock. */
  highestCycle(): number {
    return this.table.lens.loadGuardedInt32(this.highestCycleAt);
  }

  /** Changes whenever a writer may have made or deleted a file. */
  listingVersion(): number {
    return this.modCountAt < 0 ? 0 : this.table.lens.loadInt32(this.modCountAt);
  }

  /** The same under the write lock. */
  guardedListingVersion(): number {
    return this.table.lens.loadGuardedInt32(this.modCountAt);
  }

  /** Tells other processes, under the write lock, which cycles have files. */
  publishListing(lowest: number, highest: number): void {
    const { lens } = this.table;
    lens.storeInt64(this.positionOf('listing.lowestCycle'), BigInt(lowest));
    lens.storeInt64(this.highestCycleAt, BigInt(highest));
    lens.addInt64(this.modCountAt, 1n);
  }

  /** Java's replication takes this lock to keep all other appenders out. */
  checkAppendLock(): void {
    const { lens } = this.table;
    const position = this.appendLockAt;
    // Nothing depends on seeing the lock at once, so a plain look will do while it is free.
    if (lens.loadGuardedInt32(position) === 0 && lens.loadGuardedInt32(position + 4) === UNLOCKED_HIGH) return;
    const owner = lens.loadInt64(position);
    if (owner !== UNLOCKED)
      throw lens.file.error('LOCKED', `process ${owner} has closed the queue to appenders`, position);
  }

  /** A queue made at the same path has a lock of its own, so writing to its files would overwrite its messages. */
  checkIsInPlace(): void {
    const { file } = this.table.lens;
    const isInPlace = file.call((fd) => {
      const [held, named] = [
        fstatSync(fd, { bigint: true }),
        statSync(file.path, { bigint: true, throwIfNoEntry: false }),
      ];
      return held.ino === named?.ino && held.dev === named.dev;
    });
    if (!isInPlace) throw file.error('IO', 'the queue has been deleted, moved or replaced; open it again');
  }

  close(): void {
    this.table.close();
    this.presence.close();
  }

  private positionOf(key: TableKey): number {
    return this.positions[key] ?? -1;
  }
}
