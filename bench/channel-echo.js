// A channel's echo beside a bare socket's, on loopback, each with its server in a process of its own.
// Both send the same bytes. The bare server pipes them back, and its client only counts them.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { ChronicleContext, echo } from 'chronicle-wire-ts/net';
import { median } from './support/statistics.js';

const PAYLOAD_BYTES = 100;
const FRAME_BYTES = 4 + PAYLOAD_BYTES;
const ROUNDS = 31;
const WARM_UP_ROUNDS = 5;
const TARGET = 0.7;
/** A pipelined client sends this many at a time, and keeps at most WINDOW in flight. */
const BURST = 500;
const WINDOW = 4000;

const frame = Buffer.alloc(FRAME_BYTES, 'x');
frame.writeInt32LE(PAYLOAD_BYTES);
const payload = frame.subarray(4);
const burstOfFrames = Buffer.concat(Array(BURST).fill(frame));

async function serve(kind) {
  process.on('disconnect', () => process.exit());
  process.on('message', () => process.send(process.cpuUsage()));
  if (kind === 'channel')
    return (await ChronicleContext.newContext('tcp://:0').openGateway({ handlers: { echo } })).port;
  const server = createServer({ noDelay: true }, (socket) => socket.pipe(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

/** Drives a bare socket from its `data` events, which is the cheapest way that Node has. */
function bareEcho(socket, send, { count, burst, window }) {
  return new Promise((resolve) => {
    let sent = 0;
    let receivedBytes = 0;
    function refill() {
      for (; sent < count && sent + burst - Math.floor(receivedBytes / FRAME_BYTES) <= window; sent += burst) send();
    }
    socket.on('data', function take(chunk) {
      receivedBytes += chunk.length;
      if (receivedBytes < count * FRAME_BYTES) return refill();
      socket.off('data', take);
      resolve(receivedBytes / FRAME_BYTES);
    });
    refill();
  });
}

async function channelEcho(channel, { count, burst, window }) {
  let sent = 0;
  let receivedBytes = 0;
  const take = (wire) => {
    receivedBytes += wire.bytes.readRemaining;
  };
  while (receivedBytes < count * PAYLOAD_BYTES) {
    for (; sent < count && sent + burst - receivedBytes / PAYLOAD_BYTES <= window; sent += burst)
      for (let n = 0; n < burst; n++) channel.writeBytes(payload);
    await channel.waitForMessage();
    while (channel.readDocument(take));
  }
  return receivedBytes / PAYLOAD_BYTES;
}

/** That of the client and both servers, of which one is idle. */
async function cpuMicros(servers) {
  const answers = servers.map((server) => once(server, 'message'));
  for (const server of servers) server.send('cpu');
  const usages = [process.cpuUsage(), ...(await Promise.all(answers)).flat().filter(Boolean)];
  return usages.reduce((sum, { user, system }) => sum + user + system, 0);
}

/** The first contestant is the channel, and the second is what its target is set against. */
async function race(title, servers, load, contestants) {
  const entries = Object.entries(contestants).map(([name, run]) => ({ name, run, rates: [], costs: [] }));
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const { run, rates, costs } of round % 2 ? entries : entries.toReversed()) {
      const cpuBefore = await cpuMicros(servers);
      const start = performance.now();
      assert.equal(await run(load), load.count);
      if (round < 0) continue;
      rates.push((1000 * load.count) / (performance.now() - start));
      costs.push((1000 * ((await cpuMicros(servers)) - cpuBefore)) / load.count);
    }
  }
  const medians = entries.map(({ rates }) => median(rates));
  console.log(`${title}: ${PAYLOAD_BYTES}-byte messages a second, median of ${ROUNDS} rounds`);
  entries.forEach(({ name, costs }, i) => {
    const ratio = i === 0 ? '' : `  the channel has ${(medians[0] / medians[i]).toFixed(2)} of this`;
    const rate = Math.round(medians[i]).toLocaleString('en-US').padStart(11);
    const cost = `${Math.round(median(costs))} ns of CPU each`.padStart(23);
    console.log(`  ${name.padEnd(40)}${rate}${cost}${ratio}${i === 1 ? ` (target ${TARGET.toFixed(2)})` : ''}`);
  });
}

async function compare() {
  const servers = ['channel', 'bare'].map((kind) => fork(new URL(import.meta.url), [kind]));
  const [[channelPort], [barePort]] = await Promise.all(servers.map((server) => once(server, 'message')));
  const context = ChronicleContext.newContext(`tcp://:${channelPort}`);
  const channel = await context.openChannel('echo');
  const socket = connect({ port: barePort, host: '127.0.0.1', noDelay: true });
  function writeEach() {
    socket.cork();
    for (let n = 0; n < BURST; n++) socket.write(frame);
    socket.uncork();
  }
  await race(
    'Pipelined',
    servers,
    { count: 100_000, burst: BURST, window: WINDOW },
    {
      channel: (load) => channelEcho(channel, load),
      'bare socket, a corked write a message': (load) => bareEcho(socket, writeEach, load),
      'bare socket, blocks built beforehand': (load) => bareEcho(socket, () => socket.write(burstOfFrames), load),
    },
  );
  await race(
    'Ping-pong',
    servers,
    { count: 2000, burst: 1, window: 1 },
    {
      channel: (load) => channelEcho(channel, load),
      'bare socket': (load) => bareEcho(socket, () => socket.write(frame), load),
    },
  );
  await context.close();
  await once(socket.end(), 'close');
  for (const server of servers) server.disconnect();
}

if (process.send === undefined) await compare();
else process.send(await serve(process.argv[2]));
