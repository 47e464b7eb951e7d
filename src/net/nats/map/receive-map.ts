import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { Msg, NatsConnection } from '@nats-io/transport-node';
import { WireError } from '../../../bytes/wire-error.js';
import { openMapFile } from '../../../store/map/map-file.js';
import { MapStore } from '../../../store/map/map-store.js';
import { checkPath, LOCK_TIMEOUT_MS } from '../../../store/map/open-map.js';
import { recoverBesideReaders } from '../../../store/map/recovery.js';
import { withFile } from '../../../store/mapped/io-error.js';
import { Claim } from '../claim.js';
import { Interruption } from '../client/failures.js';
import { Link } from '../client/link.js';
import { checkLinkOptions, checkName, type LinkOptions } from '../client/link-options.js';
import { BucketFormat, type Description, isDeletion } from './bucket-format.js';
import { RawMap } from './raw-map.js';
import { readBucket } from './read-bucket.js';
import { Turns } from './turns.js';

export interface ReceiveMapOptions extends LinkOptions {
  readonly bucket: string;
}

const PRESENT = Uint8Array.of(1);
/** A lock that is held at each of so many looks, a millisecond or more apart, has no living holder. */
const LOOKS_AT_A_LOCK = 500;

/**
 * Keeps the map in this file equal to a mirrored bucket. A new file gets the types and layout of the mirrored map.
 * Resolves to how many entries were set or deleted.
 */
export async function receiveMap(
  path: string,
  connection: NatsConnection,
  options: ReceiveMapOptions,
): Promise<number> {
  const file = checkPath(path);
  const settings = checkLinkOptions(options, ['bucket']);
  const bucket = new BucketFormat(checkName('bucket', options.bucket));
  const link = await Link.open(connection, bucket.stream, bucket.label, settings);
  const receiver = new MapReceiver(file, link, bucket);
  try {
    await link.run(() => receiver.attempt());
    return receiver.count;
  } finally {
    receiver.close();
  }
}

/**
 * A map recovers by itself only once nobody else has it open, but a replica's claim says that its last writer is gone.
 * An entry that this drops comes back with the reading of the bucket.
 */
async function freeAbandonedLocks({ layout, hasFlyweights }: MapStore): Promise<void> {
  let held = [...layout.allSegments()].filter(({ lock }) => lock.isWriting);
  for (let looks = 0; looks < LOOKS_AT_A_LOCK && held.length > 0; looks++) {
    await setTimeout(1);
    held = held.filter(({ lock }) => lock.isWriting);
  }
  if (held.length > 0) recoverBesideReaders(layout, hasFlyweights, held);
}

class MapReceiver {
  count = 0;
  private claim: Claim | undefined;
  private replica: RawMap | undefined;
  private isReady = false;

  constructor(
    private readonly path: string,
    private readonly link: Link,
    private readonly bucket: BucketFormat,
  ) {}

  async attempt(): Promise<void> {
    const { link, bucket } = this;
    const { config, state } = await link.info();
    bucket.checkConfig(config);
    const message = await link.message(bucket.descriptionSubject);
    if (message === undefined && state.messages > 0) throw bucket.notAMap();
    const replica = this.adopt(message && bucket.readDescription(message.header, message.data));
    await freeAbandonedLocks(replica.store);
    // The keys that the bucket has, until the replica has been rid of all others.
    let seen = replica.store.size() === 0 ? undefined : RawMap.scratch(state.messages, PRESENT.length);
    let lastNews = performance.now();
    for await (const { batch, isCaughtUp } of readBucket(link, state)) {
      for (const delivery of batch) this.apply(replica, delivery.message, seen);
      link.noteProgress();
      if (batch.length > 0) lastNews = performance.now();
      if (!this.isReady) this.checkFilling(performance.now() - lastNews);
      if (!isCaughtUp || !this.isReady) continue;
      if (seen !== undefined) await this.prune(replica, seen);
      seen = undefined;
      if (!link.settings.follow) return;
    }
  }

  close(): void {
    this.replica?.store.close();
    this.claim?.close();
  }

  private checkFilling(quietMs: number): void {
    if (quietMs < this.link.settings.maxOutageMs) return;
    throw new WireError('IO', `the mirror has stopped before ${this.bucket.label} had the whole map`);
  }

  private adopt(description: Description | undefined): RawMap {
    const { bucket, path } = this;
    if (description === undefined) throw new Interruption(`${bucket.label} holds no map yet`);
    const replica = this.replica ?? this.open(description);
    bucket.checkTypes(description, replica.store.header, path);
    // A mistyped path must not cost somebody's entries.
    const claim = this.claim as Claim;
    if ((claim.word === '' && replica.store.size() > 0) || claim.settle(bucket.name) !== bucket.name) {
      const reason = `the map is not a replica of ${bucket.label}, and would lose its entries; receive into a new file`;
      throw new WireError('INVALID_USE', reason, { file: path });
    }
    this.isReady = description.isReady;
    return replica;
  }

  private open({ data }: Description): RawMap {
    const { path } = this;
    const realPath = withFile(path, () => {
      mkdirSync(dirname(path), { recursive: true });
      return existsSync(path) ? realpathSync(path) : path;
    });
    this.claim = new Claim(`${realPath}.nats-in`, 'receiving into the map');
    const opened = openMapFile(path, false, LOCK_TIMEOUT_MS, () => data);
    this.replica = new RawMap(MapStore.over(opened, LOCK_TIMEOUT_MS));
    if (opened.isAlone) this.replica.store.recoverAndShare();
    return this.replica;
  }

  private apply(replica: RawMap, { subject, headers, data }: Msg, seen: RawMap | undefined): void {
    const { bucket } = this;
    if (subject === bucket.descriptionSubject) this.adopt(bucket.readDescription(headers, data));
    const key = bucket.keyOf(subject);
    if (key === undefined) return;
    const value = isDeletion(headers) ? undefined : data;
    const { keySize = key.length, valueSize = data.length } = replica.store.header.geometry;
    if (value !== undefined && (key.length !== keySize || value.length !== valueSize)) {
      throw new WireError('MALFORMED', `the entry ${subject} does not have the sizes of the map's types`);
    }
    seen?.change(key, PRESENT);
    if (replica.change(key, value)) this.count++;
  }

  /** A bucket need not remember its deletions. */
  private async prune(replica: RawMap, seen: RawMap): Promise<void> {
    const turns = new Turns();
    for (const key of replica.store.keys()) {
      if (seen.peek(key) === undefined && replica.change(key, undefined)) this.count++;
      if (turns.isOver) await turns.rest();
    }
    seen.store.close();
  }
}
