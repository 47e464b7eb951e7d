import { CACHE_LINE_BYTES } from '../../bytes/alignment.js';
import { WireError } from '../../bytes/wire-error.js';
import { Warnings } from '../../wire/warnings.js';
import { ChangeFeed } from './changes.js';
import type { Encoded } from './entry.js';
import { EntryReader } from './entry-reader.js';
import { EntryWriter } from './entry-writer.js';
import { LEAD_BYTES } from './hasher.js';
import { type MapHeader, parseHeader } from './header.js';
import { globalStatePosition, initialState, Layout, type Segment } from './layout.js';
import { Lookup } from './lookup.js';
import type { MapFile, OpenedFile } from './map-file.js';
import { FileMemory, type MapMemory, PrivateMemory } from './map-memory.js';
import { recover } from './recovery.js';
import type { Recovery } from './recovery-report.js';

/** A map of bytes to bytes. */
export class MapStore {
  readonly layout: Layout;
  readonly lookup: Lookup;
  readonly changes: ChangeFeed;
  /** Java binds its flyweights to an entry's memory, changes it without a lock, and may leave the checksum behind. */
  readonly hasFlyweights: boolean;
  private readonly reader: EntryReader;
  private readonly writer: EntryWriter;
  private isClosed = false;

  private constructor(
    readonly header: MapHeader,
    readonly memory: MapMemory,
    readonly file: MapFile | undefined,
    timeoutMs: number,
  ) {
    this.layout = new Layout(header, { memory, timeoutMs, onStuck: () => this.onStuck() });
    this.lookup = new Lookup(this.layout);
    this.hasFlyweights = header.forms.value.kind === 'flyweight';
    const hasChecksums = header.geometry.checksumEntries && !this.hasFlyweights;
    this.reader = new EntryReader(this.layout, this.lookup, hasChecksums, this.isReadOnly);
    this.writer = new EntryWriter(this.layout, this.lookup, hasChecksums);
    this.changes = ChangeFeed.acquire(file?.identity());
  }

  /** Takes over the file, with the lock that it has. */
  static over({ file, header }: OpenedFile, timeoutMs: number): MapStore {
    let memory: FileMemory | undefined;
    try {
      memory = new FileMemory(file);
      return new MapStore(header, memory, file, timeoutMs);
    } catch (error) {
      (memory ?? file).close();
      throw error;
    }
  }

  static inMemory(headerData: Uint8Array): MapStore {
    const header = parseHeader(headerData);
    const memory = new PrivateMemory();
    memory.region(globalStatePosition(header), CACHE_LINE_BYTES).data.set(initialState(header).state);
    return new MapStore(header, memory, undefined, 0);
  }

  get isReadOnly(): boolean {
    return this.file?.access === 'read';
  }

  /** Where the value that was read lies in the lookup's payload. */
  get valueStart(): number {
    const { entry } = this.lookup;
    return LEAD_BYTES + entry.valueAt - entry.keyEnd;
  }

  get valueEnd(): number {
    const { entry } = this.lookup;
    return LEAD_BYTES + entry.valueEnd - entry.keyEnd;
  }

  size(): number {
    this.check();
    let size = 0;
    for (const segment of this.layout.allSegments())
      for (const { entries } of this.layout.chain(segment)) size += entries;
    return size;
  }

  /** Whether the key is there. Its value is then in the lookup's payload. */
  read(key: Encoded): boolean {
    return this.reader.read(this.aim(key));
  }

  /** The keys of one segment after another, each as it was when its turn came. */
  *keys(): Generator<Uint8Array, void, undefined> {
    for (let index = 0; index < this.header.geometry.actualSegments; index++) yield* this.keysOf(index);
  }

  sampleKey(): Uint8Array | undefined {
    return this.reader.sampleKey();
  }

  keysOf(segment: number): Iterable<Uint8Array> {
    this.check();
    return this.reader.listKeys(this.layout.segment(segment));
  }

  /** Takes the write lock of the key's segment, for `put` and `remove`. Others may read, but not lock, until `unlock`. */
  lock(key: Encoded): Segment {
    const segment = this.aim(key);
    this.checkMayChange();
    segment.lock.write();
    this.reader.held = segment;
    return segment;
  }

  unlock(): void {
    const { reader } = this;
    reader.held?.lock.endWrite();
    reader.held = undefined;
    this.changes.tell();
  }

  /** Aims again, after other keys may have been read under the lock. */
  aim(key: Encoded): Segment {
    this.check();
    return this.lookup.aim(key, 0, key.writeAt);
  }

  /**
   * @param expected the value that was read under this lock, if the new one depends on it
   * @returns false if Java has changed that value meanwhile
   */
  put(key: Encoded, value: Encoded, expected?: Uint8Array): boolean {
    const { lookup, writer } = this;
    const segment = this.reader.held as Segment;
    const isThere = lookup.find(segment);
    const previous = this.previousForWatchers(isThere);
    if (!isThere) writer.insert(segment, key, value);
    else if (!this.hasFlyweights) writer.replace(segment, key, value);
    else if (!this.reader.isOneWord()) writer.replaceInPlace(segment, key, value);
    else if (!writer.replaceWord(value, expected)) return false;
    if (this.changes.watchers.size > 0) {
      this.changes.note({ key: lookup.keyBytes(), previous, value: value.data.slice(0, value.writeAt) });
    }
    return true;
  }

  /** Throws what `put` would for an entry that is too large. */
  checkSize(keyLength: number, valueLength: number): void {
    this.writer.checkSize(this.layout.segment(0).first, keyLength, valueLength);
  }

  remove(): boolean {
    const { lookup } = this;
    if (!lookup.find(this.reader.held as Segment)) return false;
    const previous = this.previousForWatchers(true);
    this.writer.remove();
    if (previous !== undefined) this.changes.note({ key: lookup.keyBytes(), previous, value: undefined });
    return true;
  }

  /** The caller has the file to itself. */
  recover(isThorough: boolean): Recovery | undefined {
    return recover(this.layout, this.hasFlyweights, isThorough);
  }

  /** Recovers from a crash, warns of what that cost, and lets others in. */
  recoverAndShare(): void {
    const { file } = this;
    try {
      const losses = this.recover(file?.wasUnfinished === true)?.losses ?? [];
      if (losses.length > 0) {
        new Warnings().notice(
          `recovering the map dropped damaged entries (${losses.length}); the first: ${losses[0].message}`,
          {},
        );
      }
    } finally {
      if (file !== undefined) file.wasUnfinished = false;
      // A lock that this thread holds has just been cleared with the rest.
      this.reader.held?.lock.force(true);
      file?.tryLock('shared');
    }
  }

  check(): void {
    if (this.isClosed) throw this.memory.error('CLOSED', 'the map is closed');
    this.memory.check();
  }

  checkMayChange(): void {
    if (this.isReadOnly) throw this.memory.error('INVALID_USE', 'the map was opened read-only');
    this.checkNotHeld();
  }

  close(): void {
    if (this.isClosed) return;
    this.checkNotHeld();
    this.isClosed = true;
    this.changes.release();
    this.memory.close();
  }

  private checkNotHeld(): void {
    if (this.reader.held === undefined) return;
    throw new WireError('INVALID_USE', 'a callback that runs under the lock of a map may only read that map');
  }

  private previousForWatchers(isThere: boolean): Uint8Array | undefined {
    const { tier, entry } = this.lookup;
    return isThere && this.changes.watchers.size > 0 ? tier.data.slice(entry.valueAt, entry.valueEnd) : undefined;
  }

  /** If all others have gone, a lock that is still held is abandoned. A reader that cannot clear it ignores it. */
  private onStuck(): boolean {
    const { file } = this;
    if (file === undefined || this.isReadOnly) return file?.isOpenElsewhere() === false;
    if (!file.tryLock('exclusive')) return false;
    this.recoverAndShare();
    return false;
  }
}
