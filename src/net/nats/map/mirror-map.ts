import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import type { StreamState } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { checkBetween } from '../../../bytes/arguments.js';
import { checkBoolean } from '../../../bytes/ranges.js';
import { mismatch, show, WireError } from '../../../bytes/wire-error.js';
import { ChronicleMap } from '../../../store/map/chronicle-map.js';
import { buildHeader } from '../../../store/map/header.js';
import { withFile } from '../../../store/mapped/io-error.js';
import { checkInterval } from '../../../store/queue/queue-options.js';
import { Wakeup } from '../../wakeup.js';
import { Claim, randomId } from '../claim.js';
import { Interruption } from '../client/failures.js';
import { Link } from '../client/link.js';
import { checkLinkOptions, checkName, checkReplicas, type LinkOptions } from '../client/link-options.js';
import { Publisher } from '../client/publisher.js';
import { BucketFormat, DELETION, type Description, isDeletion } from './bucket-format.js';
import { isSame, RawMap } from './raw-map.js';
import { readBucket } from './read-bucket.js';
import { Turns } from './turns.js';

export interface MirrorMapOptions extends LinkOptions {
  /** It is created if need be, and holds this map alone. */
  readonly bucket: string;
  /** On how many servers a new bucket is kept. Default: 1. */
  readonly replicas?: number | undefined;
  /** The pause between walks over the map, which find other threads' and processes' changes. Default: 1,000. */
  readonly resyncIntervalMs?: number | undefined;
  /** Replaces the entries of a bucket that holds another map of the same types, and stops its mirror. Default: false. */
  readonly takeOver?: boolean | undefined;
  /** Raise it only with the server's `max_control_line`, since a key goes in the subject. Default: 2,800. */
  readonly maxKeyBytes?: number | undefined;
}

interface MirrorSettings {
  readonly replicas: number;
  readonly resyncIntervalMs: number;
  readonly takeOver: boolean;
  readonly maxKeyBytes: number;
}

/** A key, or undefined for the description. */
type Tag = Uint8Array | undefined;

const DIGEST_BYTES = 32;
const LONGEST_SUBJECT_KEY = 48_000;
/** Beyond this, changes are left for the next walk to find. */
const MOST_NOTED_KEYS = 100_000;

const idsOfMapsInMemory = new WeakMap<object, string>();

/** Keeps a key-value bucket equal to a map. Resolves to how many sets and deletes the server acknowledged. */
export async function mirrorMap<K, V>(
  map: ChronicleMap<K, V>,
  connection: NatsConnection,
  options: MirrorMapOptions,
): Promise<number> {
  if (!(map instanceof ChronicleMap)) throw mismatch('a map', map);
  const linkSettings = checkLinkOptions(options, ['bucket', 'replicas', 'resyncIntervalMs', 'takeOver', 'maxKeyBytes']);
  const bucket = new BucketFormat(checkName('bucket', options.bucket));
  const settings: MirrorSettings = {
    replicas: checkReplicas(options.replicas),
    resyncIntervalMs: checkInterval('resyncIntervalMs', options.resyncIntervalMs ?? 1000),
    takeOver: checkBoolean(options.takeOver ?? false),
    maxKeyBytes: checkBetween('maxKeyBytes', options.maxKeyBytes ?? 2800, 1, LONGEST_SUBJECT_KEY),
  };
  const link = await Link.open(connection, bucket.stream, bucket.label, linkSettings);
  const claim = map.path === undefined ? undefined : claimFile(map.path, bucket);
  try {
    // With the inode, a copy of the files is another map.
    const id = claim ? `${claim.settle(randomId())}-${claim.inode}` : (idsOfMapsInMemory.get(map) ?? randomId());
    if (claim === undefined) idsOfMapsInMemory.set(map, id);
    const mirror = new MapMirror(map as ChronicleMap, id, link, bucket, settings);
    await link.run(() => mirror.attempt());
    return mirror.count;
  } finally {
    claim?.close();
  }
}

function claimFile(path: string, { name, label }: BucketFormat): Claim {
  return new Claim(`${withFile(path, () => realpathSync(path))}.nats-out-${name}.id`, `mirroring the map to ${label}`);
}

/** Stands for a value. A short one stands for itself, and cannot be taken for a digest. */
function fingerprint(value: Uint8Array | undefined): Uint8Array | undefined {
  return value === undefined || value.length < DIGEST_BYTES ? value : createHash('sha256').update(value).digest();
}

/** Always sends a key's present value, never a noted one, so no order of events can leave an old one in the bucket. */
class MapMirror {
  count = 0;
  private readonly source: RawMap;
  private readonly headerData: Uint8Array;
  private readonly news = new Wakeup();
  private readonly turns = new Turns();
  /** The keys that this thread has changed, in Latin-1. */
  private readonly noted = new Set<string>();
  private mayTakeOver: boolean;

  constructor(
    private readonly map: ChronicleMap,
    private readonly id: string,
    private readonly link: Link,
    private readonly bucket: BucketFormat,
    private readonly settings: MirrorSettings,
  ) {
    const { geometry, typeFields } = map.store.header;
    this.source = new RawMap(map.store);
    this.headerData = buildHeader(geometry, typeFields);
    this.mayTakeOver = settings.takeOver;
  }

  async attempt(): Promise<void> {
    const { link, bucket, news } = this;
    const { replicas } = this.settings;
    const { config, state } = await link.info(() =>
      new link.peers.kv.Kvm(link.client).create(bucket.name, { replicas }),
    );
    bucket.checkConfig(config);
    const description = await this.checkOwner(state);
    const sent = await this.readFingerprints(state);
    const stopWatching = this.map.watch(({ key }) => {
      if (this.noted.size < MOST_NOTED_KEYS) this.noted.add(Buffer.from(key).toString('latin1'));
      news.wake();
    });
    let publisher: Publisher<Tag> | undefined;
    try {
      link.settings.signal?.addEventListener('abort', news.wake);
      publisher = new Publisher<Tag>(link, state.last_seq, {
        describe: (key) => (key === undefined ? "the map's header" : this.describeKey(key)),
        onStored: (key) => {
          if (key !== undefined) this.count++;
        },
      });
      publisher.failure.addEventListener('abort', news.wake);
      await this.fill(publisher, sent, description);
      if (link.settings.follow) await this.follow(publisher, sent);
    } finally {
      link.settings.signal?.removeEventListener('abort', news.wake);
      stopWatching();
      this.noted.clear();
      publisher?.close();
      sent.store.close();
    }
  }

  /** Returns the description if the bucket is already this map's. */
  private async checkOwner({ messages }: StreamState): Promise<Description | undefined> {
    const { link, bucket, map } = this;
    const message = await link.message(bucket.descriptionSubject);
    if (message === undefined && messages > 0) throw bucket.notAMap();
    const description = message && bucket.readDescription(message.header, message.data);
    if (description === undefined) return undefined;
    bucket.checkTypes(description, map.store.header, map.path);
    if (description.id === this.id) return description;
    if (this.mayTakeOver) return undefined;
    const reason = `${bucket.label} holds another map; to replace its entries with this one's, set takeOver`;
    throw new WireError('LOCKED', reason, { file: map.path });
  }

  private async readFingerprints(state: StreamState): Promise<RawMap> {
    const fingerprints = RawMap.scratch(Math.max(this.map.size, state.messages), DIGEST_BYTES);
    if (state.messages === 0) return fingerprints;
    for await (const { batch, isCaughtUp } of readBucket(this.link, state)) {
      for (const { message } of batch) {
        const key = this.bucket.keyOf(message.subject);
        if (key) fingerprints.change(key, isDeletion(message.headers) ? undefined : fingerprint(message.data));
      }
      if (isCaughtUp) break;
    }
    return fingerprints;
  }

  private async fill(publisher: Publisher<Tag>, sent: RawMap, description: Description | undefined): Promise<void> {
    const { link, bucket, headerData } = this;
    const describe = async (isReady: boolean): Promise<void> => {
      if (link.isStopped) return;
      publisher.send(undefined, bucket.descriptionSubject, headerData, bucket.descriptionHeader(this.id, isReady));
      await publisher.drain();
    };
    if (description === undefined) await describe(false);
    // Or else two that were both told to take over would do so in turn for ever.
    this.mayTakeOver = false;
    await this.walk(publisher, sent);
    if (!description?.isReady || !isSame(description.data, headerData)) await describe(true);
  }

  private async follow(publisher: Publisher<Tag>, sent: RawMap): Promise<void> {
    const { link } = this;
    let due = performance.now() + this.settings.resyncIntervalMs;
    while (!link.isStopped) {
      if (this.noted.size === 0 && !publisher.failure.aborted) await this.news.waitAtMost(due - performance.now());
      await publisher.ready();
      await this.sendNoted(publisher, sent);
      if (link.isStopped || performance.now() < due) continue;
      await this.walk(publisher, sent);
      const { state } = await link.info();
      if (state.last_seq !== publisher.sequence || state.messages <= sent.store.size()) {
        const reason = `${link.label} is not as this mirror left it`;
        link.warn(`${reason}; reading it again`);
        throw new Interruption(reason);
      }
      link.noteProgress();
      due = performance.now() + this.settings.resyncIntervalMs;
    }
    await this.sendNoted(publisher, sent);
    await publisher.drain();
  }

  /** Sends each difference: those of the map's keys, and then of keys that only the bucket has. */
  private async walk(publisher: Publisher<Tag>, sent: RawMap): Promise<void> {
    const { source, turns, link } = this;
    for (const side of [source, sent]) {
      for (const key of side.store.keys()) {
        if (turns.isOver) {
          await turns.rest();
          await this.sendNoted(publisher, sent);
        }
        if (link.isStopped) break;
        if (publisher.isBusy) await publisher.ready();
        if (side === source || source.peek(key) === undefined) this.sendIfChanged(publisher, sent, key);
      }
    }
    await publisher.drain();
  }

  private async sendNoted(publisher: Publisher<Tag>, sent: RawMap): Promise<void> {
    for (const key of [...this.noted]) {
      if (publisher.isBusy) await publisher.ready();
      this.noted.delete(key);
      this.sendIfChanged(publisher, sent, Buffer.from(key, 'latin1'));
    }
    if (publisher.isBusy) await publisher.ready();
  }

  private sendIfChanged(publisher: Publisher<Tag>, sent: RawMap, key: Uint8Array): void {
    const value = this.source.peek(key);
    const { maxKeyBytes } = this.settings;
    if (value !== undefined && key.length > maxKeyBytes) {
      const reason = `${this.describeKey(key)} has ${key.length} bytes, and the limit, set by maxKeyBytes, is ${maxKeyBytes}`;
      throw new WireError('LIMIT_EXCEEDED', reason);
    }
    if (!sent.change(key, fingerprint(value))) return;
    const subject = this.bucket.subjectOf(key);
    if (value === undefined) publisher.send(key, subject, new Uint8Array(), DELETION);
    else publisher.send(key, subject, value.slice());
  }

  private describeKey(key: Uint8Array): string {
    const bytes = Buffer.from(key);
    const text = bytes.toString();
    const isText = !/[\p{Cc}\uFFFD]/u.test(text);
    return `the key ${show(isText ? text : `0x${bytes.toString('hex')}`)} of ${this.map.path ?? 'the map'}`;
  }
}
