// Orders into a JetStream stream: by the mirror, and by the bare client with its publishes awaited in groups.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { methodWriter } from 'chronicle-wire-ts';
import { mirrorQueue, receiveQueue } from 'chronicle-wire-ts/nats';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import { sampleOrders } from '../examples/sample-orders.js';
import { Trading } from '../examples/trading.js';
import { startServer } from '../test/nats/servers.js';
import { inFolder } from './support/folder.js';
import { median } from './support/statistics.js';

const COUNT = Number(process.argv[2] ?? 50_000);
const ROUNDS = 5;
/** The client is compared at whichever of these suits it best. */
const GROUP_SIZES = [100, 2048];

const server = await startServer();
// By default the client takes a stack trace for each request, which would flatter the mirror.
const connection = await connect({ servers: server.url, noAsyncTraces: true });
async function measure(folder) {
  const manager = await jetstreamManager(connection);
  const client = manager.jetstream();
  const source = ChronicleQueue.open(join(folder, 'source'));
  const trading = methodWriter(source.createAppender(), Trading);
  const orders = sampleOrders(1024);
  for (let n = 0; n < COUNT; n++) trading.order(orders[n % orders.length]);
  const tailer = source.createTailer();
  const payloads = Array.from({ length: COUNT }, () => tailer.readBytes());

  const bare = (size) => async (stream) => {
    for (let start = 0; start < COUNT; start += size) {
      await Promise.all(payloads.slice(start, start + size).map((data) => client.publish(stream, data)));
    }
  };
  const bareNames = GROUP_SIZES.map((size) => `bare client, ${size} at a time`);
  const publishers = [
    ...GROUP_SIZES.map((size, i) => [bareNames[i], bare(size)]),
    ['mirror', (stream) => mirrorQueue(source, connection, { stream, follow: false })],
  ];
  const rates = {};
  const time = async (name, work) => {
    const start = performance.now();
    await work();
    rates[name] = [...(rates[name] ?? []), (COUNT * 1000) / (performance.now() - start)];
  };

  // The first round warms up, and is not counted.
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [name, publish] of round % 2 === 0 ? publishers : publishers.toReversed()) {
      const stream = `round${round}`;
      await manager.streams.add({ name: stream, subjects: [stream] });
      await time(name, () => publish(stream));
      assert.equal((await manager.streams.info(stream)).state.messages, COUNT);
      if (name === 'mirror') {
        const target = ChronicleQueue.open(join(folder, stream));
        await time('receiver', () => receiveQueue(target, connection, { stream, follow: false }));
        assert.equal(target.countExcerpts(), COUNT);
        target.close();
      }
      await manager.streams.delete(stream);
    }
  }
  source.close();

  const rateOf = (name) => median(rates[name].slice(1));
  const best = Math.max(...bareNames.map(rateOf));
  const row = (name) => ({
    'messages a second': Math.round(rateOf(name)),
    ratio: Number((rateOf(name) / best).toFixed(2)),
  });
  console.log(`${COUNT} messages of about ${payloads[0].length} bytes, one server on loopback`);
  console.table(Object.fromEntries(Object.keys(rates).map((name) => [name, row(name)])));
}

try {
  await inFolder(measure);
} finally {
  await connection.close();
  await server.remove();
}
