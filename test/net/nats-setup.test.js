import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import * as nats from 'chronicle-wire-ts/nats';
import { ChronicleMap } from 'chronicle-wire-ts/store';
import { CWIRE, node, ROOT, useTemporaryFolder } from '../support/files.js';
import { useQueues } from '../support/queues.js';

describe('mirroring, before it reaches a server', () => {
  const open = useQueues();
  const temporary = useTemporaryFolder();
  const mirror = (args, program = CWIRE) =>
    spawnSync(process.execPath, [program, 'mirror', ...args], { cwd: temporary(), env: {}, encoding: 'utf8' });

  it('says what to install where the NATS packages are absent', () => {
    for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), temporary(name), { recursive: true });
    mkdirSync(temporary('node_modules'));
    for (const name of readdirSync(join(ROOT, 'node_modules')).filter((it) => it !== '@nats-io')) {
      symlinkSync(join(ROOT, 'node_modules', name), temporary('node_modules', name));
    }
    const advice = 'run npm install @nats-io/transport-node@3 @nats-io/jetstream@3 @nats-io/kv@3\n';
    expect(mirror(['send', 'orders', '--stream', 'orders'], temporary('dist/cli/cwire.js'))).to.include({
      status: 1,
      stderr: `cwire: mirroring needs the NATS client; ${advice}`,
    });
    const script = `import { receiveMap } from 'chronicle-wire-ts/nats';
      await receiveMap('map', {}, { bucket: 'b' }).catch((error) => console.log(error.code));`;
    expect(node(['--input-type=module', '-e', script], { cwd: temporary() }).stdout).to.equal('UNSUPPORTED\n');
  });

  it('exports only its five functions', () => {
    expect(nats).to.have.all.keys('consumeMethods', 'mirrorMap', 'mirrorQueue', 'receiveMap', 'receiveQueue');
  });

  it('refuses wrong arguments, and shows no password', async () => {
    const queue = open(temporary('queue'));
    const map = ChronicleMap.inMemory({ key: 'raw', value: 'raw', entries: 1 });
    for (const [work, code, pattern] of [
      [() => nats.mirrorQueue('orders', {}, { stream: 's' }), 'TYPE_MISMATCH', /a queue/],
      [() => nats.mirrorQueue(queue, 'nats://ann:secret@host', { stream: 's' }), 'TYPE_MISMATCH', /a NATS connection/],
      [() => nats.mirrorQueue(queue, {}, { stream: 'a.b' }), 'TYPE_MISMATCH', /a stream's name/],
      [() => nats.mirrorQueue(queue, {}, { stream: 's', replicas: 6 }), 'OUT_OF_RANGE', /replicas/],
      [() => nats.receiveQueue(queue, {}, { steam: 's' }), 'INVALID_USE', /no option "steam"/],
      [() => nats.receiveQueue(queue, {}, { stream: 's', timeoutMs: 0 }), 'OUT_OF_RANGE', /timeoutMs/],
      [() => nats.mirrorMap(queue, {}, { bucket: 'b' }), 'TYPE_MISMATCH', /a map/],
      [() => nats.mirrorMap(map, {}, { bucket: '../b' }), 'TYPE_MISMATCH', /a bucket's name/],
      [() => nats.receiveMap(map, {}, { bucket: 'b' }), 'TYPE_MISMATCH', /the path of a file/],
      [() => nats.consumeMethods({}, {}, {}, { stream: 's' }), 'TYPE_MISMATCH', /a consumer's name/],
    ]) {
      const error = await work().catch((thrown) => thrown);
      expect(error.message).to.match(pattern).and.to.not.contain('secret');
      expect(error.code).to.equal(code);
    }
  });

  for (const [args, pattern] of [
    ['send q', /give --stream for a queue, or --bucket/],
    ['send q --stream s --bucket b', /cannot be used with/],
    ['send q --stream s --max-key-bytes 9', /cannot be used with/],
    ['receive q --stream a.b', /a stream's name/],
    ['receive q --stream s --timeout-ms soon', /--timeout-ms .* must be a number/],
    ['receive q --stream s', /give --server, or set NATS_URL/],
    ['receive q --stream s --server nats://ann:secret@', /server 1 is not a URL/],
  ]) {
    it(`takes "${args}" as bad usage`, () => {
      const { status, stderr } = mirror(args.split(' '));
      expect(stderr).to.match(pattern).and.to.not.contain('secret');
      expect([status, readdirSync(temporary())]).to.deep.equal([2, []]);
    });
  }

  it('has an example in each help', () => {
    for (const command of [[], ['send'], ['receive']]) {
      expect(mirror([...command, '--help']).stdout).to.match(/Example:\n {2}cwire mirror \w+ .* --server /);
    }
  });
});
