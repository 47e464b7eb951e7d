import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { WireType } from 'chronicle-wire-ts';
import { skipUnless, useTemporaryFolder } from '../support/files.js';
import { expectFailure } from '../support/promises.js';
import { ECHO_CLASS, headerFrame, hear, say, until, useLoopback } from './loopback.js';

async function expectEcho(context) {
  const channel = await context.openChannel('echo');
  const texts = Array.from({ length: 200 }, (_, n) => `${n} `.repeat(10 * n));
  for (const text of texts) say(channel, text);
  channel.end();
  expect(await hear(channel)).to.deep.equal(texts);
}

describe('a gateway', () => {
  const { serve, client, rawClient, rawServer } = useLoopback();
  const temporary = useTemporaryFolder();

  it('listens on loopback, and runs only the handlers that it was given', async () => {
    const { gateway, context, errors } = await serve({ handlers: {} });
    expect(gateway.url).to.equal(`tcp://127.0.0.1:${gateway.port}`);
    for (const name of ['echo', 'constructor', '__proto__', 'java.lang.Runtime'])
      await expectFailure(context.openChannel(name), 'REFUSED', /there is no handler/);
    expect(errors).to.have.length(4);
  });

  it('takes only the wire types that it was given', async () => {
    const { context } = await serve({ wireTypes: [WireType.BINARY] });
    await expectFailure(context.openChannel('echo', { wireType: WireType.YAML }), 'UNSUPPORTED', /one of BINARY, not/);
    await expectEcho(context);
  });

  it('demands its token before it says anything else', async () => {
    const { port, context, errors } = await serve({}, { token: 'sesame' });
    for (const options of [{}, { token: 'sesam' }, { token: 'sesame ' }])
      await expectFailure(client(port, options).openChannel('unknown'), 'REFUSED', /the token is missing or wrong$/);
    await expectEcho(context);
    expect(errors.join()).to.not.contain('sesam');
  });

  it('drops connections over its limit, and those that never finish a header', async () => {
    const { port, context, gateway, errors } = await serve({ maxConnections: 2 }, { timeoutMs: 500 });
    await rawClient(port);
    (await rawClient(port)).write(headerFrame(ECHO_CLASS).subarray(0, 9));
    await expectFailure(context.openChannel('echo'), 'IO');
    await until(() => gateway.connectionCount === 0);
    expect(errors.map(({ code }) => code)).to.deep.equal(['LIMIT_EXCEEDED', 'TIMEOUT', 'TIMEOUT']);
    await expectEcho(context);
  });

  it('drops a client with no heartbeats that takes nothing', async () => {
    async function flood(channel) {
      for (;;) {
        channel.writeBytes(new Uint8Array(2 ** 20));
        await channel.drain();
      }
    }
    const { port, errors } = await serve({ handlers: { flood } }, { stallTimeoutMs: 200 });
    (await rawClient(port)).write(headerFrame('flood'));
    await until(() => errors.length > 0);
    expect(errors[0].message).to.contain('stallTimeoutMs');
  });

  it('turns away other protocols', async () => {
    const { port, errors } = await serve();
    const socket = await rawClient(port);
    socket.resume().write('GET / HTTP/1.1\r\n\r\n');
    await once(socket, 'close');
    expect(errors.map(({ code }) => code)).to.deep.equal(['MALFORMED']);
  });

  it('is not followed to another, nor waited for without end', async () => {
    const redirect = headerFrame('net.openhft.chronicle.wire.channel.RedirectHeader', { locations: ['tcp://:1'] });
    const port = await rawServer((socket) => socket.write(redirect));
    await expectFailure(client(port).openChannel('echo'), 'REFUSED', /redirects to tcp:\/\/:1$/);
    await expectFailure(client(await rawServer(() => undefined), { timeoutMs: 100 }).openChannel('echo'), 'TIMEOUT');
  });

  describe('with TLS', () => {
    function certify(test, name) {
      const [key, cert] = [temporary(`${name}.key`), temporary(`${name}.crt`)];
      const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1'.split(' ');
      const subject = ['-subj', `/CN=${name}`, '-addext', 'subjectAltName=IP:127.0.0.1'];
      try {
        execFileSync('openssl', [...request, ...subject, '-keyout', key, '-out', cert], { stdio: 'ignore' });
      } catch (error) {
        skipUnless(test, error.code !== 'ENOENT', 'openssl is absent');
        throw error;
      }
      return { key: readFileSync(key), cert: readFileSync(cert) };
    }

    it('serves only clients that trust it', async function () {
      const own = certify(this, 'gateway');
      const { port, gateway, errors } = await serve({}, { tls: own, token: 'sesame', timeoutMs: 1000 });
      await expectEcho(client(port, { tls: { ca: own.cert }, token: 'sesame' }));
      expect(errors).to.deep.equal([]);
      await rawClient(port);
      await expectFailure(client(port, { tls: {} }).openChannel('echo'), 'IO', /self.signed/);
      const misnamed = client(port, { tls: { ca: own.cert, servername: 'other.test' } });
      await expectFailure(misnamed.openChannel('echo'), 'IO', /does not match/);
      await expectFailure(client(port).openChannel('echo'), 'IO');
      await until(() => gateway.connectionCount === 0);
    });

    it('can demand a certificate', async function () {
      const [own, friend, stranger] = ['gateway', 'friend', 'stranger'].map((name) => certify(this, name));
      const { port } = await serve({}, { tls: { ...own, ca: friend.cert, requestCert: true } });
      await expectEcho(client(port, { tls: { ...friend, ca: own.cert } }));
      for (const secrets of [{}, stranger])
        await expectFailure(client(port, { tls: { ...secrets, ca: own.cert } }).openChannel('echo'), 'IO');
    });

    it('refuses secrets that cannot work', async () => {
      await expectFailure(serve({}, { tls: {} }), 'INVALID_USE');
      await expectFailure(serve({}, { tls: { key: 'no', cert: 'no' } }), 'INVALID_VALUE');
    });
  });
});
