import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import { cwire, ROOT, useTemporaryFolder } from '../support/files.js';
import { useViewers } from '../support/viewer.js';

describe("cwire view's server", () => {
  const temporary = useTemporaryFolder();
  const view = useViewers();

  async function start() {
    writeFileSync(temporary('log.yaml'), 'say: hello\n');
    writeFileSync(temporary('other.yaml'), 'say: other\n');
    const viewer = await view(temporary('log.yaml'));
    const { port } = new URL(viewer.address);
    // Unlike fetch, this sends the path and the Host header as they are given.
    const ask = async (path, options) => {
      const [response] = await once(request({ host: '127.0.0.1', port, path, ...options }).end(), 'response');
      return { status: response.statusCode, headers: response.headers, body: await text(response) };
    };
    return { ...viewer, port, ask };
  }

  it('prints a loopback address, serves the page under a strict policy, and ends cleanly', async () => {
    const { address, ask, stop } = await start();
    expect(address).to.match(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const { status, headers, body } = await ask('/');
    expect(status).to.equal(200);
    expect(body).to.contain('<title>cwire view');
    expect(headers['content-security-policy']).to.contain("default-src 'none'").and.not.contain('unsafe');
    expect(await stop()).to.equal(0);
  });

  it('answers only to the names of loopback', async () => {
    const { ask, port } = await start();
    for (const path of ['/', '/api/state']) {
      for (const host of [`localhost:${port}`, '127.0.0.1:9000', '[::1]:9000'])
        expect((await ask(path, { headers: { host } })).status, host).to.equal(200);
      for (const host of [`example.test:${port}`, 'localhost.example.test', `127.0.0.1:${port}@example.test`])
        expect((await ask(path, { headers: { host } })).status, host).to.equal(403);
    }
  });

  it("refuses another site's requests, but for a link to the page", async () => {
    const { ask } = await start();
    const headers = { 'sec-fetch-site': 'cross-site' };
    expect((await ask('/api/state', { headers })).status).to.equal(403);
    expect((await ask('/', { headers })).status).to.equal(200);
  });

  it('serves each file of the page, and no other', async () => {
    const { ask } = await start();
    for (const name of readdirSync(join(ROOT, 'dist/cli/view/page')))
      expect((await ask(name === 'index.html' ? '/' : `/${name}`)).status, name).to.equal(200);
    const others = [
      '/../server.js',
      '/%2e%2e/server.js',
      '//main.js',
      '/main.ts',
      '/other.yaml',
      temporary('other.yaml'),
    ];
    for (const path of [...others, '/api/', '/constructor']) expect((await ask(path)).status, path).to.equal(404);
  });

  it('takes only GET and HEAD', async () => {
    const { ask } = await start();
    expect(await ask('/', { method: 'HEAD' })).to.include({ status: 200, body: '' });
    for (const method of ['POST', 'PUT', 'DELETE', 'OPTIONS'])
      expect((await ask('/api/state', { method })).status, method).to.equal(405);
  });

  it('says what is wrong with a question', async () => {
    const { ask } = await start();
    await ask('/api/state');
    for (const [path, body] of [
      ['rows?from=-1&count=1', 'from must be a whole number'],
      ['message?position=5', 'there is no message at position 5'],
      ['download?position=0&as=exe', 'as must be yaml, json or bin'],
    ])
      expect(await ask(`/api/${path}`)).to.include({ status: 400, body });
  });

  it('does not start on bad input', async () => {
    const { port } = await start();
    writeFileSync(temporary('a.cq4'), '');
    for (const [args, status, reason] of [
      [[temporary('absent')], 1, 'no such file'],
      [[temporary('a.cq4')], 2, 'give its folder'],
      [['-'], 2, 'needs a file or a folder'],
      [[temporary('log.yaml'), '--port', '70000'], 2, 'up to 65535'],
      [[temporary('log.yaml'), '--port', port], 1, `port ${port} is in use`],
      [[join(ROOT, 'docs')], 1, 'metadata.cq4t'],
    ]) {
      const result = cwire(['view', ...args]);
      expect(result).to.include({ status, stdout: '' });
      expect(result.stderr).to.contain(reason);
    }
  });
});
