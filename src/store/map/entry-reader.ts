import { LEAD_BYTES } from './hasher.js';
import { KeyList } from './key-list.js';
import type { Layout, Segment } from './layout.js';
import { Lookup } from './lookup.js';
import type { Tier } from './tier.js';

/** With no lock, so many readings in a row must agree, each with no writer at its start or its end. */
const AGREEING_READS = 3;

/** Finds and copies values, with as little locking as is safe. The value is then in the lookup's payload. */
export class EntryReader {
  /** The segment whose write lock this thread holds. */
  held: Segment | undefined;
  private readonly bystander: Lookup;

  /** @param hasChecksums whether a wrong checksum is a sign of damage */
  constructor(
    private readonly layout: Layout,
    private readonly lookup: Lookup,
    private readonly hasChecksums: boolean,
    private readonly isReadOnly: boolean,
  ) {
    this.bystander = new Lookup(layout);
  }

  read(segment: Segment): boolean {
    const { lookup } = this;
    // A copy that matches its checksum is whole, so the usual read takes no lock and cannot leave one behind.
    if (this.hasChecksums && lookup.find(segment) && lookup.loadChecked(lookup.tier) && !segment.lock.isWriting)
      return true;
    if (segment === this.held) return this.readHeld(segment);
    return this.isReadOnly ? this.readWithoutLocks(segment) : this.readLocked(segment);
  }

  /** For when no writer is at work. */
  readHeld(segment: Segment): boolean {
    const state = this.examine(segment);
    if (typeof state === 'boolean') return state;
    throw this.damage(state);
  }

  listKeys(segment: Segment): KeyList {
    const isLocked = !this.isReadOnly && segment !== this.held;
    if (isLocked) segment.lock.read();
    try {
      const tiers = this.layout.chain(segment);
      const keys = new KeyList();
      // A writer that is not kept out can move a key to a tier that has been passed.
      for (const tier of tiers.length > 1 ? [...tiers, ...tiers] : tiers) this.addKeys(keys, tier, segment);
      return keys;
    } finally {
      if (isLocked) segment.lock.endRead();
    }
  }

  /** Any one key that matches its slot. It takes no lock, so beside a writer it may find none. */
  sampleKey(): Uint8Array | undefined {
    for (const segment of this.layout.allSegments()) {
      for (const tier of this.layout.chain(segment)) {
        for (let slot = 0; tier.entries > 0 && slot < tier.slots.capacity; slot++) {
          if (!tier.slots.isEmpty(slot) && this.bystander.aimAtSlot(tier, slot, segment.index) === undefined)
            return this.bystander.keyBytes();
        }
      }
    }
    return undefined;
  }

  /** Goes backward from an empty slot, since that is the way in which a removal moves the others. */
  private addKeys(keys: KeyList, tier: Tier, segment: Segment): void {
    const { bystander } = this;
    const { slots } = tier;
    const end = Math.max(0, slots.vacancy(0));
    for (let step = 1; step <= slots.capacity; step++) {
      const slot = (end - step) & (slots.capacity - 1);
      if (slots.isEmpty(slot)) continue;
      if (bystander.aimAtSlot(tier, slot, segment.index) !== undefined) {
        const look = (): string | boolean =>
          !slots.isEmpty(slot) && (bystander.aimAtSlot(tier, slot, segment.index) ?? true);
        const state = this.isReadOnly ? this.settle(segment, look) : look();
        if (typeof state === 'string')
          throw this.damage({ reason: state, offset: tier.position + slots.offsetOf(slot) });
        if (!state) continue;
      }
      keys.add(bystander.key, bystander.keyLength);
    }
  }

  private readLocked(segment: Segment): boolean {
    const { lock } = segment;
    lock.read();
    let state: boolean | Damage;
    try {
      state = this.examine(segment);
    } finally {
      lock.endRead();
    }
    if (typeof state === 'boolean') return state;
    // Beside readers, Java shows an entry before it has written the checksum.
    lock.write();
    try {
      return this.readHeld(segment);
    } finally {
      lock.endWrite();
    }
  }

  private readWithoutLocks(segment: Segment): boolean {
    const { payload } = this.lookup;
    let state = false as boolean | Damage;
    this.settle(segment, () => {
      state = this.examine(segment);
      if (state !== true) return state === false ? false : state.reason;
      // A counter may never hold still, and is read in one load.
      return this.isOneWord() && !this.hasChecksums ? 'a word' : `${payload.hash().low} ${payload.high}`;
    });
    if (typeof state === 'boolean') return state;
    throw this.damage(state);
  }

  /** What `look` sees when no writer is at work. */
  private settle<T>(segment: Segment, look: () => T): T {
    const { lock } = segment;
    let seen = look();
    let agreeing = 0;
    let changes = 0;
    const isSettled = lock.wait(() => {
      while (agreeing < AGREEING_READS) {
        if (lock.isChanging) return false;
        const again = look();
        if (lock.isChanging) return false;
        agreeing = again === seen ? agreeing + 1 : 1;
        seen = again;
        if (agreeing === 1 && ++changes % AGREEING_READS === 0) return false;
      }
      return true;
    });
    return isSettled ? seen : look();
  }

  private examine(segment: Segment): boolean | Damage {
    const { lookup } = this;
    if (!lookup.find(segment)) return this.faultOfPassed(segment) ?? false;
    const { tier, entry, payload } = lookup;
    if (this.hasChecksums) {
      return (
        lookup.loadChecked(tier) || {
          reason: 'an entry does not match its checksum',
          offset: tier.position + entry.keyAt,
        }
      );
    }
    lookup.load(tier);
    // Java may be adding to it at this moment.
    if (this.isOneWord()) {
      const { int32, int64 } = tier.region;
      const at = LEAD_BYTES + entry.valueAt - entry.keyEnd;
      if (entry.valueEnd - entry.valueAt === 4) payload.view.setInt32(at, Atomics.load(int32, entry.valueAt / 4), true);
      else payload.view.setBigInt64(at, Atomics.load(int64, entry.valueAt / 8), true);
    }
    return true;
  }

  /** Whether the value that was found can be loaded and stored atomically. */
  isOneWord(): boolean {
    const { valueAt, valueEnd } = this.lookup.entry;
    const length = valueEnd - valueAt;
    return (length === 4 || length === 8) && valueAt % length === 0;
  }

  /** An entry with a damaged key would otherwise seem to be absent. */
  private faultOfPassed(segment: Segment): Damage | undefined {
    const { passed } = this.lookup;
    const reason = passed && this.bystander.aimAtSlot(passed.tier, passed.slot, segment.index);
    return passed && reason
      ? { reason, offset: passed.tier.position + passed.tier.slots.offsetOf(passed.slot) }
      : undefined;
  }

  private damage({ reason, offset }: Damage): Error {
    return this.layout.memory.error('MALFORMED', `${reason}; run cwire map recover`, offset);
  }
}

interface Damage {
  readonly reason: string;
  readonly offset: number;
}
