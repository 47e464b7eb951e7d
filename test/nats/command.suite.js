import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { nkeys } from '@nats-io/transport-node';
import { expect } from 'chai';
import { useTemporaryFolder } from '../support/files.js';
import { useQueues } from '../support/queues.js';
import { startServer } from './servers.js';
import { appendPayloads, payloadsOf, until, useMirrorCommand } from './support.js';

const SECRET = 'hunter/2';
const IN_URL = encodeURIComponent(SECRET);

describe('cwire mirror', () => {
  const mirrorCommand = useMirrorCommand();
  const open = useQueues();
  const temporary = useTemporaryFolder();
  let server;
  let source;

  beforeEach(() => {
    source = open(temporary('source'));
    appendPayloads(source, ['a', 'b']);
  });
  afterEach(() => server.remove());

  const send = (flags, env) => mirrorCommand(['send', source.path, '--stream', 's', '--once', ...flags], env).ended;
  const withUser = (user) => ['--server', server.url.replace('//', `//${user}@`)];
  async function expectRefusal(ended, pattern) {
    const { status, stderr } = await ended;
    expect(stderr).to.match(pattern).and.to.not.contain('hunter');
    expect([status, stderr.split('\n').length]).to.deep.equal([1, 2]);
  }

  async function startTlsServer(name) {
    const [cert, key] = [temporary('cert.pem'), temporary('key.pem')];
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=test -addext subjectAltName=${name}`;
    execFileSync('openssl', [...request.split(' '), '-out', cert, '-keyout', key], { stdio: 'ignore' });
    server = await startServer(`tls { cert_file: "${cert}", key_file: "${key}", ca_file: "${cert}", verify: true }`);
    return { cert, key };
  }

  it('follows until it is interrupted, and says what it did', async () => {
    server = await startServer('');
    const target = open(temporary('target'));
    const sides = [
      mirrorCommand(['send', source.path, '--stream', 's'], { NATS_URL: server.url }),
      mirrorCommand(['receive', target.path, '--stream', 's', '--sync', 'each', '--server', server.url]),
    ];
    await until(() => target.countExcerpts() === 2);
    appendPayloads(source, ['c']);
    await until(() => target.countExcerpts() === 3);
    const [sent, received] = await Promise.all([sides[0].kill('SIGINT'), sides[1].kill('SIGTERM')]);
    expect(sent).to.deep.equal({ status: 0, stdout: '', stderr: 'cwire: sent 3 messages\n' });
    expect([received.status, payloadsOf(target)]).to.deep.equal([0, ['a', 'b', 'c']]);
    expect(received.stderr).to.match(/received 3 messages\n$/);
  });

  it('exits with 1 for a message over the limit, a gap, or a store that is not there', async () => {
    server = await startServer('max_payload: 4096');
    const flags = ['--server', server.url];
    const [index] = appendPayloads(source, ['x'.repeat(5000)]);
    await expectRefusal(send([...flags, '--max-bytes', '200']), new RegExp(`0x${index.toString(16)} .* max_payload`));
    const run = (...args) => mirrorCommand([...args, '--once', ...flags]).ended;
    await expectRefusal(run('receive', temporary('target'), '--stream', 's'), /give --allow-gaps/);
    expect(await run('receive', temporary('target'), '--stream', 's', '--allow-gaps')).to.include({
      status: 0,
      stderr: 'cwire: warning: stream s has dropped message 1, unread\ncwire: received 1 message\n',
    });
    mkdirSync(temporary('empty'));
    await expectRefusal(run('send', temporary('empty'), '--stream', 's'), /not a queue/);
    await expectRefusal(run('send', temporary('absent'), '--bucket', 'b'), /absent/);
    expect([readdirSync(temporary('empty')), existsSync(temporary('absent'))]).to.deep.equal([[], false]);
  });

  it('passes on a user and password, never prints them, and stops where it may not publish', async () => {
    const limited = `{ user: guest, password: "${SECRET}", permissions: { publish: { deny: "cwire.>" } } }`;
    server = await startServer(`authorization { users: [{ user: ann, password: "${SECRET}" }, ${limited}] }`);
    await expectRefusal(send(withUser('ann:hunter3')), /cannot connect to 127.0.0.1:\d+: .*Authorization/);
    await expectRefusal(send(withUser(`guest:${IN_URL}`)), /cannot publish message .*Permissions Violation/);
    expect(await send(withUser(`ann:${IN_URL}`))).to.include({ status: 0 });
    expect(await send([], { NATS_URL: server.url, NATS_USER: 'ann', NATS_PASSWORD: SECRET })).to.include({ status: 0 });
  });

  it('passes on a token', async () => {
    server = await startServer(`authorization { token: "${SECRET}" }`);
    await expectRefusal(send(['--server', server.url], { NATS_TOKEN: 'hunter3' }), /Authorization/);
    expect(await send(['--server', server.url], { NATS_TOKEN: SECRET })).to.include({ status: 0 });
    expect(await send(withUser(IN_URL))).to.include({ status: 0 });
  });

  it('passes on a seed, alone or from a credentials file', async () => {
    const user = nkeys.createUser();
    const seed = Buffer.from(user.getSeed()).toString();
    server = await startServer(`authorization { users: [{ nkey: ${user.getPublicKey()} }] }`);
    writeFileSync(temporary('seed'), `${seed}\n`);
    const block = (name, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n\n`;
    writeFileSync(temporary('creds'), block('NATS USER JWT', 'a.b.c') + block('USER NKEY SEED', seed));
    writeFileSync(temporary('wrong'), SECRET);
    for (const flag of ['--nkey', '--creds']) {
      await expectRefusal(send(['--server', server.url, flag, temporary('wrong')]), /cannot connect/);
    }
    expect(await send(['--server', server.url, '--nkey', temporary('seed')])).to.include({ status: 0 });
    expect(await send(['--server', server.url, '--creds', temporary('creds')])).to.include({ status: 0 });
  });

  it('passes on certificates, and never falls back from TLS', async () => {
    server = await startServer('');
    await expectRefusal(send(['--server', server.url.replace('nats:', 'tls:')]), /does not support 'tls'/);
    await server.remove();
    const { cert, key } = await startTlsServer('IP:127.0.0.1');
    const flags = ['--server', server.url.replace('nats:', 'tls:')];
    await expectRefusal(send(flags), /self.signed certificate/);
    await expectRefusal(send([...flags, '--tls-ca', cert, '--timeout-ms', '1000']), /cannot connect/);
    expect(await send([...flags, '--tls-ca', cert, '--tls-cert', cert, '--tls-key', key])).to.include({ status: 0 });
  });

  it('holds a certificate against the host that was given, and refuses an empty authority', async () => {
    const { cert, key } = await startTlsServer('DNS:localhost');
    const sendTo = (url, ca = cert) => send(['--server', url, '--tls-ca', ca, '--tls-cert', cert, '--tls-key', key]);
    await expectRefusal(sendTo(server.url), /127.0.0.1 is not in the cert's list/);
    expect(await sendTo(server.url.replace('127.0.0.1', 'localhost'))).to.include({ status: 0 });
    writeFileSync(temporary('empty.pem'), '');
    await expectRefusal(sendTo(server.url, temporary('empty.pem')), /the file is empty/);
  });

  it('reaches a JetStream domain', async () => {
    server = await startServer('', 'domain: hub');
    const flags = ['--server', server.url, '--max-outage-ms', '0', '--domain'];
    await expectRefusal(send([...flags, 'edge']), /JetStream does not answer.*set by --max-outage-ms/);
    expect(await send([...flags, 'hub'])).to.include({ status: 0 });
    const receiver = mirrorCommand(['receive', temporary('target'), '--stream', 's', '--once', ...flags, 'hub']);
    expect(await receiver.ended).to.include({ status: 0, stderr: 'cwire: received 2 messages\n' });
  });
});
