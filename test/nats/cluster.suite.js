import { setTimeout } from 'node:timers/promises';
import { jetstreamManager } from '@nats-io/jetstream';
import { expect } from 'chai';
import { seededRandom } from '../../scripts/soak/kills.js';
import { cwire, useTemporaryFolder } from '../support/files.js';
import { DAY, START, useQueues } from '../support/queues.js';
import { startCluster } from './servers.js';
import {
  appendPayloads,
  connectTo,
  expectSamePayloads,
  payloadsOf,
  randomPayloads,
  until,
  useMirrorCommand,
} from './support.js';

const COUNT = 100_000;
const VICTIMS = ['mirror', 'receiver', 'leader', 'receiver', 'mirror', 'leader', 'mirror', 'receiver'];

describe('a cluster of three servers', () => {
  const mirrorCommand = useMirrorCommand();
  const open = useQueues();
  const temporary = useTemporaryFolder();
  let servers = [];
  let connection;

  before(async () => {
    servers = await startCluster(3);
    connection = await connectTo(servers);
  });
  after(async () => {
    await connection?.close();
    await Promise.all(servers.map((server) => server.remove()));
  });

  it("carries 100,000 messages in order while the mirror, the receiver and the stream's leader are killed", async () => {
    const random = seededRandom(Number(process.env.SEED ?? 1));
    const payloads = randomPayloads(COUNT, random);
    let now = START;
    const source = open(temporary('source'), { clock: () => now });
    const target = open(temporary('target'));
    const manager = await jetstreamManager(connection, { checkAPI: false, timeout: 1000 });
    const flags = ['--stream', 'orders', '--server', servers.map(({ url }) => url).join(), '--timeout-ms', '2000'];
    const starts = {
      mirror: () => mirrorCommand(['send', source.path, '--replicas', '3', ...flags]),
      receiver: () => mirrorCommand(['receive', target.path, ...flags]),
    };
    const processes = { mirror: starts.mirror(), receiver: starts.receiver() };
    const logs = () => `${target.countExcerpts()} arrived\n${processes.mirror.stderr}${processes.receiver.stderr}`;
    const untilReceived = (count) =>
      until(() => {
        for (const { child } of Object.values(processes)) if (child.exitCode !== null) expect.fail(logs());
        return target.countExcerpts() >= count;
      }, logs);
    async function findLeader() {
      let cluster;
      await until(async () => {
        cluster = (await manager.streams.info('orders').catch(() => undefined))?.cluster;
        return cluster?.leader && cluster.replicas?.filter(({ current }) => current).length === 2;
      }, logs);
      return servers.find(({ name }) => name === cluster.leader);
    }

    const share = COUNT / VICTIMS.length;
    let killedLeader;
    for (const [round, victim] of VICTIMS.entries()) {
      // A leader stays dead until the other two have carried a round alone.
      if (VICTIMS[round - 2] === 'leader') await killedLeader.start();
      const leader = victim === 'leader' ? await findLeader() : undefined;
      await untilReceived(round * share);
      now += DAY;
      appendPayloads(source, payloads.slice(round * share, (round + 1) * share));
      // Each dies with messages on their way.
      await untilReceived(round * share + 1 + Math.floor(random() * (share / 4)));
      await (leader ?? processes[victim]).kill();
      if (leader) killedLeader = leader;
      else processes[victim] = starts[victim]();
    }
    await untilReceived(COUNT);
    await setTimeout(500);

    expectSamePayloads(payloadsOf(target), payloads);
    expect(cwire(['verify', target.path]).status).to.equal(0);
    await findLeader();
    expect((await manager.streams.info('orders')).state).to.include({ messages: COUNT, last_seq: COUNT });
  });
});
