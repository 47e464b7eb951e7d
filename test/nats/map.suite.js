import { copyFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { Kvm } from '@nats-io/kv';
import { expect } from 'chai';
import { w } from 'chronicle-wire-ts';
import { mirrorMap, receiveMap } from 'chronicle-wire-ts/nats';
import { ChronicleMap, ChronicleSet } from 'chronicle-wire-ts/store';
import { z } from 'zod';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Order } from '../../examples/trading.js';
import { seededRandom } from '../../scripts/soak/kills.js';
import { cwire, node, ROOT, useTemporaryFolder } from '../support/files.js';
import { expectFailure } from '../support/promises.js';
import { until, useBackground, useMirrorCommand, useServer } from './support.js';

const TEXTS = { key: z.string(), value: z.string(), entries: 1000, maxEntryBytes: 200_000 };
const NEVER = 2 ** 31 - 1;

describe('a map mirrored through a bucket', () => {
  const nats = useServer('max_payload: 65536');
  const background = useBackground();
  const mirrorCommand = useMirrorCommand();
  const opened = [];
  afterEach(() => {
    for (const map of opened.splice(0)) map.close();
  });
  const temporary = useTemporaryFolder();
  let source;

  function open(name, options = TEXTS, kind = ChronicleMap) {
    opened.push(kind.open(temporary(name), options));
    return opened.at(-1);
  }
  beforeEach(() => {
    source = open('source');
  });

  const usual = () => ({ bucket: nats.name, follow: false });
  const send = (options, map = source) => mirrorMap(map, nats.connection, { ...usual(), ...options });
  const receive = (options, name = 'replica') =>
    receiveMap(temporary(name), nats.connection, { ...usual(), ...options });
  const following = (work, extra) => background((options) => work({ ...options, follow: true, ...extra }));
  const replica = (name = 'replica') => open(name, { readOnly: true });
  const untilEqual = (copy) => until(() => isDeepStrictEqual(new Map(copy), new Map(source)));
  const bucket = () => new Kvm(nats.connection).open(nats.name);

  it('is copied whole, and after that only where it differs, deletes included', async () => {
    const keys = ['', ' ', 'a.b', '*', '>', 'map', '€😀', 'k'.repeat(2800)];
    for (const key of keys) source.set(key, key.repeat(9));
    for (let n = 0; n < 10_000; n++) source.set(`key ${n}`, `value ${n}`.repeat(n % 7));
    expect([await send(), await receive(), await send(), await receive()]).to.deep.equal([10_008, 10_008, 0, 0]);
    source.set('key 5', 'changed').set('new', '').delete('key 6');
    expect([await send(), await receive(), await receive({}, 'second')]).to.deep.equal([3, 3, 10_008]);
    for (const name of ['replica', 'second']) {
      expect(isDeepStrictEqual(new Map(replica(name)), new Map(source))).to.equal(true);
      expect(cwire(['verify', temporary(name)]).status).to.equal(0);
    }
  });

  it('keeps its types', async () => {
    const [order] = sampleOrders(1);
    const counters = { key: w.bytes(), value: z.int(), valueClass: 'net.openhft.chronicle.core.values.LongValue' };
    for (const [name, types, key, value] of [
      ['orders', { key: z.int32(), value: Order }, -1, order],
      ['counters', counters, Uint8Array.of(0, 255), 42],
    ]) {
      await send({ bucket: name }, open(name, { ...types, entries: 10 }).set(key, value));
      await receive({ bucket: name }, `${name}-replica`);
      expect(open(`${name}-replica`, types).get(key)).to.deep.equal(value);
    }
    open('set', { key: z.string(), entries: 10 }, ChronicleSet).add('a');
    await send({}, open('set', { key: 'raw', value: 'raw' }));
    await receive();
    expect([...open('replica', {}, ChronicleSet)]).to.deep.equal(['a']);
  });

  it('has format 1 in the bucket', async () => {
    source.set('a?', 'one').set('b', 'two');
    await send();
    source.delete('b');
    await send();
    const entries = await bucket();
    expect([(await entries.get('kYT8')).string(), (await entries.get('kYg')).operation]).to.deep.equal(['one', 'DEL']);
    const subject = `$KV.${nats.name}.map`;
    const { header, data } = await nats.manager.streams.getMessage(`KV_${nats.name}`, { last_by_subj: subject });
    expect(header.get('Cwire-Map')).to.match(/^1 [0-9a-f]{16}-[0-9a-f]+ ready$/);
    expect(Buffer.from(data).toString()).to.contain('VanillaChronicleMap');
    header.delete('Nats-Expected-Last-Sequence');
    header.set('Cwire-Map', '2');
    await nats.manager.jetstream().publish(subject, data, { headers: header });
    await expectFailure(receive(), 'UNSUPPORTED', /format "2"/);
  });

  it("sends this thread's changes at once, and the replica's listeners hear them", async () => {
    following(send, { resyncIntervalMs: NEVER });
    await until(() =>
      receive().then(
        () => true,
        () => false,
      ),
    );
    const [copy, heard] = [replica(), []];
    copy.onChange(({ key, value }) => heard.push([key, value]));
    following(receive);
    for (const change of [() => source.set('a', '1'), () => source.set('a', '2'), () => source.delete('a')]) {
      change();
      await untilEqual(copy);
    }
    expect(heard).to.deep.equal([
      ['a', '1'],
      ['a', '2'],
      ['a', undefined],
    ]);
  });

  it('sends the last changes when it is stopped', async () => {
    const map = ChronicleMap.inMemory(TEXTS).set('a', '1');
    const mirror = following((options) => send(options, map), { resyncIntervalMs: NEVER });
    await until(() => receive().catch(() => false));
    map.set('b', '2');
    expect([await mirror.stop(), await send({}, map), await receive()]).to.deep.equal([2, 0, 1]);
  });

  it("converges on another process's changes, while both commands and the server are killed", async () => {
    const random = seededRandom(1);
    const flags = ['--bucket', nats.name, '--server', nats.server.url, '--timeout-ms', '1000'];
    const starts = [
      () => mirrorCommand(['send', source.path, '--resync-interval-ms', '20', ...flags]),
      () => mirrorCommand(['receive', temporary('replica'), ...flags]),
    ];
    const change = () => {
      for (let i = 0; i < 2000; i++) {
        const key = String(Math.floor(random() * 3000));
        if (random() < 0.3) source.delete(key);
        else source.set(key, String(random()));
      }
    };
    await send();
    await receive();
    const processes = starts.map((start) => start());
    const isEqual = () => {
      const copy = ChronicleMap.open(temporary('replica'), { readOnly: true });
      const entries = new Map(copy);
      copy.close();
      return isDeepStrictEqual(entries, new Map(source));
    };
    for (const victim of [0, 1, 'server']) {
      change();
      await until(isEqual);
      change();
      await (processes[victim] ?? nats.server).kill();
      change();
      if (victim === 'server') await nats.server.start();
      else processes[victim] = starts[victim]();
    }
    await until(isEqual, () => processes.map(({ stderr }) => stderr).join(''));
    await until(() =>
      nats.connection.flush().then(
        () => true,
        () => false,
      ),
    );
  });

  it('drops from a replica the keys whose deletion the bucket has forgotten, and undoes local changes', async () => {
    source.set('a', '1').set('b', '2');
    await send();
    await receive();
    open('replica').set('a', 'local').set('local', '');
    source.delete('b');
    await send();
    await nats.manager.streams.purge(`KV_${nats.name}`, { filter: `$KV.${nats.name}.kYg` });
    await receive({ timeoutMs: 1000 });
    expect([...replica()]).to.deep.equal([['a', '1']]);
  });

  it('frees the lock of a receiver that died in a change, while a reader has the replica open', async () => {
    source.set('a', '1');
    await send();
    await receive();
    // A reader that is alone ignores a lock.
    const [reader] = [1, 2].map(() => open('replica', { readOnly: true, lockTimeoutMs: 50 }));
    const script = `import { ChronicleMap } from 'chronicle-wire-ts/store';
      ChronicleMap.open(process.argv[1]).compute('a', () => process.kill(process.pid, 'SIGKILL'));`;
    node(['--input-type=module', '-e', script, temporary('replica')], { cwd: ROOT });
    expect(() => reader.get('a')).to.throw(/locked for over/);
    source.set('a', '2');
    await send();
    expect([await receive(), reader.get('a')]).to.deep.equal([1, '2']);
  });

  it("takes a copy of the map's files for another map", async () => {
    await send();
    for (const end of ['', `.nats-out-${nats.name}.id`]) copyFileSync(source.path + end, temporary(`copy${end}`));
    await expectFailure(send({}, open('copy')), 'LOCKED', /holds another map/);
  });

  it('repairs a bucket that somebody else changed', async () => {
    source.set('a', '1');
    const mirror = following(send, { resyncIntervalMs: 20 });
    await until(() => receive().catch(() => false));
    await (await bucket()).put('kYQ', 'wrong');
    await until(async () => (await (await bucket()).get('kYQ')).string() === '1');
    expect(mirror.warnings[0]).to.contain('is not as this mirror left it');
  });

  it('names a key or a value that is too large, and does not call the bucket whole', async () => {
    source.set('large', 'x'.repeat(70_000));
    await expectFailure(send(), 'LIMIT_EXCEEDED', /the key "large" .* 70000 bytes .* max_payload is 65536/);
    await expectFailure(receive({ timeoutMs: 1000, maxOutageMs: 100 }), 'IO', /before bucket \w+ had the whole map/);
    source.set('k'.repeat(2801), '').delete('large');
    await expectFailure(send(), 'LIMIT_EXCEEDED', /2801 bytes, and the limit, set by maxKeyBytes, is 2800/);
    expect(await send({ maxKeyBytes: 2801 })).to.equal(1);
  });

  it('refuses a second mirror, unless it takes over, which stops the first', async () => {
    source.set('a', '1');
    const first = following(send, { resyncIntervalMs: 20, takeOver: true });
    await until(() => receive().catch(() => false));
    await expectFailure(send({}, open('source')), 'LOCKED', /already mirroring the map/);
    const other = open('other').set('b', '2');
    await expectFailure(send({}, other), 'LOCKED', /holds another map/);
    const numbers = open('numbers', { ...TEXTS, value: z.int() });
    await expectFailure(send({ takeOver: true }, numbers), 'TYPE_MISMATCH', /maps .* and the map/);
    await send({ takeOver: true }, other);
    await expectFailure(first.result, 'LOCKED', /holds another map/);
    await receive();
    expect([...replica()]).to.deep.equal([['b', '2']]);
  });

  it('refuses to receive into a map that has entries of its own, other types or a receiver', async () => {
    source.set('a', '1');
    await send();
    await send({ bucket: 'elsewhere' });
    const precious = open('precious').set('mine', '');
    await expectFailure(receive({}, 'precious'), 'INVALID_USE', /not a replica/);
    expect([...precious.keys()]).to.deep.equal(['mine']);
    open('numbers', { ...TEXTS, value: z.int() });
    await expectFailure(receive({}, 'numbers'), 'TYPE_MISMATCH', /numbers/);
    await receive();
    await expectFailure(receive({ bucket: 'elsewhere' }), 'INVALID_USE', /not a replica of bucket elsewhere/);
    const rivals = [following(receive), following(receive)];
    await expectFailure(Promise.race(rivals.map(({ result }) => result)), 'LOCKED', /already receiving/);
  });

  it('refuses a bucket that holds something else, or forgets', async () => {
    const buckets = new Kvm(nats.connection);
    await (await buckets.create(nats.name)).put('setting', 'on');
    for (const work of [send, receive]) await expectFailure(work(), 'INVALID_USE', /something other than a map/);
    await buckets.create('brief', { ttl: 60_000 });
    await expectFailure(send({ bucket: 'brief' }), 'INVALID_USE', /no time to live/);
  });
});
