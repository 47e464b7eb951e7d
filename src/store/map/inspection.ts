// Finds what a crash or damage has left in a map. Only the slots and the entries are believed: chains, counts and
// free lists are checked against them, and can be rebuilt from them. Each step of a repair may itself be cut short.
import type { WireError } from '../../bytes/wire-error.js';
import { FreeList } from './free-list.js';
import type { Layout, Segment } from './layout.js';
import { Lookup } from './lookup.js';
import type { Tier } from './tier.js';

interface Inspector {
  /** Whether to put faults right, which needs the file to ourselves. */
  readonly repairs: boolean;
  /** @param isLoss whether an entry cannot be saved */
  onFault(error: WireError, isLoss: boolean): void;
}

export class Inspection {
  private readonly lookup: Lookup;

  /** @param hasFlyweights whether Java may have changed values and left their checksums behind */
  constructor(
    private readonly layout: Layout,
    private readonly hasFlyweights: boolean,
    private readonly inspector: Inspector,
  ) {
    this.lookup = new Lookup(layout);
  }

  /** Returns the segments whose chains were wrong. */
  inspectChains(): Set<Segment> {
    const { layout } = this;
    const { repairs } = this.inspector;
    if (layout.hasUncountedBulks) {
      this.report('the count of tiers is too low', 0);
      if (repairs) layout.recountBulks();
    }
    const inChains = new Set<Tier>();
    const broken = new Set<Segment>();
    for (const segment of layout.allSegments()) {
      let tier = segment.first;
      for (inChains.add(tier); tier.next !== 0; inChains.add(tier)) {
        const next = layout.isFurtherTier(tier.next) ? layout.tier(tier.next) : undefined;
        if (next !== undefined && !inChains.has(next) && next.follows(tier, segment.index)) {
          tier = next;
          continue;
        }
        this.report(`the chain of segment ${segment.index} leads astray`, tier.position);
        broken.add(segment);
        if (repairs) tier.next = 0;
        break;
      }
    }
    const isAccounted = layout.accountsFor(inChains);
    const unused: Tier[] = [];
    for (let index = layout.geometry.actualSegments + 1; !isAccounted && index <= layout.tierCount; index++) {
      const tier = layout.tier(index);
      if (inChains.has(tier)) continue;
      const owner = this.ownerOf(tier);
      if (owner === undefined) {
        unused.push(tier);
        continue;
      }
      this.report(`a tier of segment ${owner.index} is not in its chain`, tier.position);
      broken.add(owner);
      if (repairs) tier.attach(layout.chain(owner).at(-1) as Tier, owner.index);
    }
    if (!isAccounted) this.report('the list of unused tiers is wrong', 0);
    if (repairs && !isAccounted) layout.setUnused(unused);
    else if (repairs) layout.storeSize();
    return broken;
  }

  /** Returns how many sound entries it has. */
  inspectSegment(segment: Segment): number {
    const tiers = this.layout.chain(segment);
    for (const tier of tiers) this.inspectCount(tier);
    const bad = tiers.map((tier) => this.sweep(tier, (slot) => this.isDamaged(tier, slot, segment)));
    tiers.forEach((tier, i) => {
      bad[i] = this.sweep(tier, (slot) => bad[i].has(slot) || this.isSpare(tier, slot, segment));
    });
    return tiers.reduce((sum, tier, i) => sum + this.inspectSpace(tier, bad[i]), 0);
  }

  /** A writer that dies leaves a count wrong by one. More than that is the only trace of slots that were wiped. */
  private inspectCount(tier: Tier): void {
    if (this.inspector.repairs) tier.reserve(0);
    const { slots, entries, position } = tier;
    let count = 0;
    for (let slot = 0; slot < slots.capacity; slot++) count += Number(!slots.isEmpty(slot));
    if (count !== entries)
      this.report(`a tier counts ${entries} entries, and has ${count}`, position, entries > count + 1);
  }

  /** Removes each slot that is bad. Where that is not allowed, returns them. */
  private sweep(tier: Tier, isBad: (slot: number) => boolean): Set<number> {
    const { slots } = tier;
    const left = new Set<number>();
    for (let slot = 0; slot < slots.capacity; slot++) {
      while (!slots.isEmpty(slot) && !left.has(slot) && isBad(slot)) {
        if (this.inspector.repairs) slots.remove(slot);
        else left.add(slot);
      }
    }
    return left;
  }

  private isDamaged(tier: Tier, slot: number, segment: Segment): boolean {
    const { lookup } = this;
    const fault = lookup.aimAtSlot(tier, slot, segment.index);
    if (fault !== undefined) return this.report(fault, tier.position + tier.slots.offsetOf(slot), true);
    if (!this.layout.geometry.checksumEntries || lookup.loadChecked(tier)) return false;
    if (!this.hasFlyweights)
      return this.report('an entry does not match its checksum', tier.position + lookup.entry.keyAt, true);
    if (this.inspector.repairs) lookup.seal(tier);
    return false;
  }

  /** Whether a search for the slot's key ends at another. */
  private isSpare(tier: Tier, slot: number, segment: Segment): boolean {
    const { lookup } = this;
    const { slots } = tier;
    const at = tier.position + slots.offsetOf(slot);
    lookup.aimAtSlot(tier, slot, segment.index);
    if (lookup.find(segment))
      return (lookup.tier !== tier || lookup.slot !== slot) && this.report('a key is there twice', at);
    // An empty slot lies in the way, so the entry moves there.
    if (this.inspector.repairs) slots.publish(slots.vacancy(lookup.tag), lookup.tag, lookup.tagHigh, slots.chunk(slot));
    return this.report('no search reaches this entry', at);
  }

  private inspectSpace(tier: Tier, bad: ReadonlySet<number>): number {
    const { entry } = this.lookup;
    const { slots, freeList } = tier;
    const { repairs } = this.inspector;
    const used = new FreeList(new Int32Array(Math.ceil(freeList.chunks / 32)), freeList.chunks);
    const counted = new Set<number>();
    let isListed = true;
    // Removing a slot can bring back one that has been seen already.
    this.sweep(tier, (slot) => {
      if (bad.has(slot) || !entry.read(tier, slots.chunk(slot)) || counted.has(entry.chunk)) return false;
      if (!used.isAll(entry.chunk, entry.chunks, false))
        return this.report('two entries overlap', tier.position + entry.keyAt, true);
      used.mark(entry.chunk, entry.chunks, true);
      counted.add(entry.chunk);
      isListed &&= freeList.isAll(entry.chunk, entry.chunks, true);
      return false;
    });
    // Chunks that are marked but hold nothing do no harm, and Java leaves some beside aligned values.
    if (!isListed) this.report('chunks that are in use are marked as free', tier.position);
    if (repairs) {
      freeList.copyFrom(used);
      tier.entries = counted.size;
      const lowest = used.findRun(1, 0, used.chunks);
      tier.lowestFree = lowest < 0 ? used.chunks : lowest;
    }
    return counted.size;
  }

  /** The segment that a tier's first sound key belongs in. */
  private ownerOf(tier: Tier): Segment | undefined {
    const { lookup } = this;
    const { slots } = tier;
    for (let slot = 0; slot < slots.capacity; slot++) {
      if (slots.isEmpty(slot) || !lookup.entry.read(tier, slots.chunk(slot))) continue;
      lookup.aimAtSlot(tier, slot, 0);
      if (lookup.tag === slots.tag(slot)) return this.layout.segment(lookup.segmentIndex);
    }
    return undefined;
  }

  private report(reason: string, offset: number, isLoss = false): true {
    this.inspector.onFault(this.layout.memory.error('MALFORMED', reason, offset), isLoss);
    return true;
  }
}
