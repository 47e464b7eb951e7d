import { rmSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { ChronicleMap } from 'chronicle-wire-ts/store';
import { z } from 'zod';
import { useTemporaryFolder } from '../support/files.js';
import { withQueue } from '../support/queues.js';
import { useViewers, writeTradingQueue } from '../support/viewer.js';
import { launchChromium } from './chromium.js';

const CHOSEN = '#rows [aria-selected="true"]';

describe('the viewer in a browser', () => {
  const temporary = useTemporaryFolder();
  const view = useViewers();
  let browser;
  let page;
  let faults;

  before(async () => {
    browser = await launchChromium();
  });
  after(() => browser?.close());
  afterEach(async () => {
    await page?.close();
    expect(faults).to.deep.equal([]);
  });

  async function open(store, options) {
    faults = [];
    const viewer = await view(temporary(store));
    page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
    page.setDefaultTimeout(20_000);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (line) => /Content Security|Trusted/.test(line.text()) && faults.push(line.text()));
    page.on('request', (request) => request.url().startsWith(viewer.address) || faults.push(request.url()));
    await page.goto(viewer.address);
    return viewer;
  }

  const shows = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
  const chose = async (label) => {
    await page.locator(`${CHOSEN} .label`).getByText(label, { exact: true }).waitFor();
    await page.locator('#chosen b').getByText(label, { exact: true }).waitFor();
  };
  const say = (text) =>
    withQueue(temporary('q'), {}, (queue) =>
      queue.createAppender().writeDocument((wire) => wire.write('say').text(text)),
    );

  async function type(shortcut, text) {
    await page.keyboard.press(shortcut);
    await page.keyboard.type(text);
    await page.keyboard.press('Enter');
  }

  it('shows messages, the chart and tailers, and is worked by keyboard', async () => {
    const indexes = writeTradingQueue(temporary('q'), 1000);
    withQueue(temporary('q'), {}, (queue) => queue.createTailer('audit').moveToIndex(BigInt(indexes[600])));
    await open('q');
    await chose(indexes[0]);
    await shows('.lane', /^cancel100$/);
    await page.keyboard.press('ArrowDown');
    await chose(indexes[1]);
    await shows('#yaml', 'id: 1\n');
    await shows('#json', '"time": 1676439109857123459');
    await shows('.hex-line', 'b9 05 6f 72 64 65 72');
    await page.keyboard.press('End');
    await chose(indexes[999]);

    await page.keyboard.press('e');
    await page.keyboard.press('Tab');
    await page.keyboard.press('Space');
    await shows('#status', '100 of 1,000 messages');
    await type('/', ', 509]');
    await chose(indexes[509]);
    await shows('#rows mark', ', 509]');
    await page.reload();
    await shows('#status', '1 of 1,000 messages');
    await chose(indexes[509]);
    await page.keyboard.press('x');
    await shows('#list', indexes[508]);
    await chose(indexes[509]);

    await type('/', 'no such text');
    await shows('#empty', 'No message passes the filter.');
    await type('g', indexes[700]);
    await chose(indexes[700]);
    await shows('#status', 'has been cleared');
    await type('g', 'seven');
    await shows('#status', 'takes a whole number');

    await page.getByRole('button', { name: 'audit 400 behind' }).click();
    await chose(indexes[600]);
    const { width } = await page.locator('#plot').boundingBox();
    await page.locator('#plot').click({ position: { x: width / 4, y: 5 } });
    await shows('#yaml', /(?:id:|-) 2(?:4[89]|5[01])\n/);
  });

  it('scrolls exactly through more rows than an element can be tall', async () => {
    const document = Buffer.of(4, 0, 0, 0, 0xc1, 0x6e, 0xa1, 1);
    writeFileSync(temporary('log.bin'), Buffer.alloc(2_000_000 * document.length, document));
    await open('log.bin');
    await shows('#facts', /2,000,000 documents\s+·/);
    await type('g', '1234567');
    await chose('1234567');
    const top = Number(await page.locator('#rows .label').first().textContent());
    await page.locator(CHOSEN).hover();
    await page.mouse.wheel(0, 3 * 22);
    await shows('#rows .row:first-child .label', String(top + 3));
    await page.locator('#list').evaluate((list) => list.scrollTo(0, list.scrollHeight));
    await shows('#rows .row:last-child .label', '2000000');
    expect(await page.locator('#rows .row').count()).to.be.below(40);
    const [row, list] = await Promise.all(
      ['#rows .row:last-child', '#list'].map((it) => page.locator(it).boundingBox()),
    );
    expect(row.y + row.height).to.be.closeTo(list.y + list.height, 1);
  });

  it('follows from an empty queue, stops when the user moves, and outlasts a deletion', async () => {
    withQueue(temporary('q'), {}, () => undefined);
    const { stop } = await open('q');
    await shows('#empty', 'The queue is empty.');
    await page.keyboard.press('f');
    for (const text of ['one', 'two']) {
      say(text);
      await shows('#yaml', `say: ${text}`);
    }
    await page.keyboard.press('k');
    say('three');
    await shows('#list', 'three');
    await shows('#yaml', 'say: one');
    expect(await page.locator('#follow').getAttribute('aria-pressed')).to.equal('false');

    rmSync(temporary('q'), { recursive: true });
    await shows('#notices .error', 'no such file');
    say('anew');
    await shows('#yaml', 'say: anew');
    await stop();
    await shows('#notices .error', 'does not answer');
  });

  it('shows markup as text, and an unreadable message with its error and hex', async () => {
    const markup = '<img src=x onerror=alert(1)>';
    withQueue(temporary('q'), {}, (queue) => {
      const appender = queue.createAppender();
      appender.writeDocument((wire) => wire.write(markup).text(markup));
      appender.writeBytes(Uint8Array.of(0xc1, 0x61, 0xb8, 0x7f));
      queue.createTailer(markup);
    });
    await open('q');
    for (const part of ['#list', '#lanes', '#tailers', '#yaml', '#json', '#bin']) await shows(part, markup);
    expect(await page.locator('img').count()).to.equal(0);
    await page.keyboard.press('j');
    await shows('#yaml .error', 'overruns');
    await shows('#bin', /c1 61 b8 7f\s+a: unreadable from here/);
  });

  it('shows a map, with its values as they change', async () => {
    const map = ChronicleMap.open(temporary('m.cm3'), { key: z.string(), value: z.string(), entries: 1000 });
    for (let n = 0; n < 500; n++) map.set(`key ${n}`, `value-${n}`);
    await open('m.cm3');
    await shows('#facts', '500 entries');
    await type('g', 'key 321');
    await shows('#yaml', 'value-321');
    map.set('key 321', `${'x'.repeat(500)}1`).set('new', 'entry');
    await shows('#yaml', 'xxx1');
    map.set('key 321', `${'x'.repeat(500)}2`).close();
    await shows('#yaml', 'xxx2');
    await page.getByRole('button', { name: 'Reload' }).click();
    await shows('#facts', '501 entries');
    await chose('key 321');
  });

  it('has a light and a dark theme, and fits a narrow window', async () => {
    const indexes = writeTradingQueue(temporary('q'), 100);
    await open('q', { colorScheme: 'dark', viewport: { width: 360, height: 700 } });
    await chose(indexes[0]);
    const red = () => page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]));
    expect(await red()).to.be.below(50);
    await page.keyboard.press('t');
    expect(await red()).to.be.above(200);
    const { scrollWidth, clientWidth } = await page
      .locator('html')
      .evaluate(({ scrollWidth, clientWidth }) => ({ scrollWidth, clientWidth }));
    expect(scrollWidth).to.equal(clientWidth);
  });
});
