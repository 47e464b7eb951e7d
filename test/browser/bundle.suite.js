import { once } from 'node:events';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { build } from 'esbuild';
import { sampleOrders } from '../../examples/sample-orders.js';
import { ROOT } from '../support/files.js';
import { emptyWire } from '../support/wires.js';
import { launchChromium } from './chromium.js';

/** For a browser, esbuild refuses an import of Node's, and adds no polyfill. */
async function bundle(entry, external = []) {
  const options = { absWorkingDir: ROOT, bundle: true, minify: true, format: 'esm', platform: 'browser', write: false };
  const { outputFiles, warnings } = await build({ ...options, entryPoints: [entry], external, logLevel: 'silent' });
  expect(warnings).to.deep.equal([]);
  return outputFiles[0].contents;
}

describe('the root import, bundled', () => {
  let browser;
  let server;

  before(async () => {
    const script = await bundle('test/browser/round-trip.js');
    server = createServer(({ url }, response) => {
      const isScript = url === '/page.js';
      response.writeHead(200, {
        'content-type': isScript ? 'text/javascript' : 'text/html; charset=utf-8',
        'content-security-policy': `default-src 'none'; script-src 'self'${url === '/eval' ? " 'unsafe-eval'" : ''}`,
      });
      response.end(isScript ? script : '<!doctype html><body><script type="module" src="/page.js"></script></body>');
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    browser = await launchChromium();
  });

  after(async () => {
    await browser?.close();
    server?.close();
  });

  for (const [path, isEvalForbidden] of Object.entries({ strict: true, eval: false })) {
    it(`round-trips an Order as Node does, where eval is ${isEvalForbidden ? 'forbidden' : 'allowed'}`, async () => {
      const page = await browser.newPage();
      const errors = [];
      page.on('pageerror', (error) => errors.push(error.message));
      await page.goto(`http://127.0.0.1:${server.address().port}/${path}`);
      expect(errors).to.deep.equal([]);
      const results = JSON.parse(await page.textContent('body'));
      expect(results).to.include({ isEvalForbidden, json: '{"a":[1.0,"b","b"]}\n' });
      const [order] = sampleOrders(1);
      order.account = 'Zürich 📈 '.repeat(9);
      for (const type of ['BINARY', 'RAW', 'TEXT', 'YAML', 'JSON']) {
        const data = [...emptyWire(type).valueOut.marshallable(order).bytes.toUint8Array()];
        expect(results.wires[type], type).to.deep.equal({ data, text: order.toString() });
      }
    });
  }

  it('is under 200 kB, gzipped and without zod', async () => {
    const code = await bundle('dist/index.js', ['zod']);
    const [size, gzipped] = [code.length, gzipSync(code).length].map((bytes) => Math.round(bytes / 1000));
    console.log(`\n  the bundle has ${size} kB, and ${gzipped} kB gzipped`);
    expect(gzipped).to.be.below(200);
  });
});
