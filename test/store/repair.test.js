import { readFileSync, rmSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import fc from 'fast-check';
import { DocumentFinder } from '../../dist/store/queue/repair/stretch.js';
import { verifyQueue } from '../../dist/store/queue/repair/verify-queue.js';
import { sampleOrders } from '../../examples/sample-orders.js';
import { useTemporaryFolder } from '../support/files.js';
import {
  appendOrders,
  appendTexts,
  DAY,
  drain,
  drainTexts,
  numbered,
  overwrite,
  readOrders,
  readTexts,
  START,
  snapshot,
  useQueues,
  withQueue,
} from '../support/queues.js';
import { expectWireError } from '../support/wires.js';

const int32 = (value) => new Uint8Array(Int32Array.of(value).buffer);

describe('verifying and salvaging a queue', () => {
  const open = useQueues();
  const temporary = useTemporaryFolder();
  const [source, target] = [() => temporary('source'), () => temporary('target')];
  const firstFile = () => temporary('source', '20240228F.cq4');
  const headerOf = (text) =>
    readFileSync(firstFile()).indexOf(Buffer.from([0xe0 + text.length, ...Buffer.from(text)]), 65_536) - 4;

  function salvage() {
    const [damage, remarks, before] = [[], [], snapshot(source())];
    const { messages } = verifyQueue(
      source(),
      { damage: (it) => damage.push(it), remark: (it) => remarks.push(it) },
      target(),
    );
    expect(snapshot(source())).to.deep.equal(before);
    return { damage, remarks, messages };
  }

  for (const [when, isDue] of [
    ['just as the walk finds the end', (found) => found === undefined],
    ['as quickly as the walk goes', () => true],
  ]) {
    it(`ends, and finds no fault, when a writer appends ${when}`, () => {
      const appender = open(source()).createAppender();
      appender.writeText('first');
      const { at } = DocumentFinder.prototype;
      let appended = 0;
      DocumentFinder.prototype.at = function (cursor) {
        const found = at.call(this, cursor);
        if (isDue(found)) {
          expect(++appended).to.be.below(1000);
          appender.writeText('more'.repeat(1000));
        }
        return found;
      };
      try {
        const faults = [];
        verifyQueue(source(), { damage: (it) => faults.push(it), remark: (it) => faults.push(it) });
        expect(faults).to.deep.equal([]);
        expect(appended).to.be.above(0);
      } finally {
        DocumentFinder.prototype.at = at;
      }
    });
  }

  it('says nothing of a file that retention deletes meanwhile', () => {
    appendTexts(source(), { 1: ['a'], 2: ['b'] });
    withQueue(source(), {}, (queue) => queue.createAppender().writeBytes(Uint8Array.of(1)));
    writeFileSync(firstFile(), '');
    const noted = [];
    const remark = ({ file }) => {
      noted.push(file);
      rmSync(temporary('source', '20240229F.cq4'), { force: true });
    };
    expect(verifyQueue(source(), { damage: expect.fail, remark }).messages).to.equal(2);
    expect(noted).to.include(firstFile()).and.not.include(temporary('source', '20240229F.cq4'));
  });

  it("reports a wrong count in a file's header, when the last message is indexed too", () => {
    appendTexts(source(), { 0: numbered(257) });
    const countAt = open(source()).context.withRollFile(Math.floor(START / DAY), (it) => it.header.lastSequenceAt);
    overwrite(firstFile(), countAt, int32(3));
    const { damage, messages } = salvage();
    expect([damage.map((it) => it.offset), messages]).to.deep.equal([[countAt], 257]);
  });

  for (const letter of ['G', '\0']) {
    it(`salvages a queue whose stored file pattern has gained a ${JSON.stringify(letter)}`, () => {
      appendTexts(source(), { 0: ['a'], 1: ['b'] });
      const table = temporary('source', 'metadata.cq4t');
      overwrite(table, readFileSync(table).indexOf("'F'") + 1, Buffer.from(letter));
      expect(salvage().damage.map((it) => it.file)).to.deep.equal([table]);
      expect(readTexts(target())).to.deep.equal(['a', 'b']);
    });
  }

  it('refuses to salvage into the queue by way of a link', () => {
    appendTexts(source(), { 0: ['a'] });
    symlinkSync(source(), target());
    const findings = { damage: expect.fail, remark: expect.fail };
    expectWireError(() => verifyQueue(source(), findings, temporary('target', 'a', 'b')), { code: 'INVALID_USE' });
  });

  it('copies a sound queue with its indexes, metadata and named tailers', () => {
    const written = appendOrders(source(), sampleOrders(600), { rollCycle: 'TEST4_DAILY', step: 400_000 });
    const tailers = withQueue(source(), { clock: () => START }, (queue) => {
      queue.createAppender().writeBytes(Uint8Array.of(7), { metaData: true });
      queue.createTailer('middle').moveToIndex(written[300].index);
      queue.createTailer('done').toEnd();
      return queue.namedTailers();
    });
    expect(salvage()).to.deep.equal({ damage: [], remarks: [], messages: 600 });
    expect(readOrders(target())).to.deep.equal(written);
    withQueue(target(), {}, (queue) => {
      expect(queue.namedTailers()).to.deep.equal(tailers);
      expect(
        queue.createTailer({ name: 'middle', metaData: true }).copyTo(open(temporary('spare')).createAppender()),
      ).to.equal(301);
    });
    expectWireError(salvage, { code: 'INVALID_USE', file: target() });
  });

  it('names the place of a wiped header, loses only that message, and moves named tailers along', () => {
    const written = appendTexts(source(), { 0: numbered(1000), 1: ['next day'] });
    withQueue(source(), {}, (queue) => queue.createTailer('audit').moveToIndex(written[700].index));
    const offset = headerOf('300');
    overwrite(firstFile(), offset, int32(0));
    const { damage } = salvage();
    expect(damage).to.have.length(1);
    expect(damage[0]).to.include({ file: firstFile(), offset });
    expect(damage[0].message).to.contain(`go on at byte ${offset + 8}; messages lost: 1 `);
    expect(readTexts(target())).to.deep.equal([...numbered(300), ...numbered(699, 301), 'next day']);
    expect(withQueue(target(), {}, (queue) => queue.createTailer('audit').readText())).to.equal('700');
  });

  it('keeps what comes before a cut', () => {
    appendTexts(source(), { 0: numbered(1000) });
    const offset = headerOf('900');
    truncateSync(firstFile(), offset + 6);
    const { damage } = salvage();
    expect(damage.map((it) => it.offset)).to.deep.equal([offset]);
    expect(damage[0].message).to.contain('the file ends early; messages lost: 100');
    expect(readTexts(target())).to.deep.equal(numbered(900));
  });

  for (const [part, name, position] of [
    ['header', '20240228F.cq4', () => 0],
    ['index', '20240228F.cq4', () => readFileSync(firstFile()).indexOf(int32(headerOf('256')))],
    ['metadata', 'metadata.cq4t', () => 0],
  ]) {
    it(`reports a damaged ${part}, and keeps every message`, () => {
      appendTexts(source(), { 0: numbered(600) });
      const offset = position();
      overwrite(temporary('source', name), offset, int32(12));
      const { damage } = salvage();
      expect(damage.map(({ file }) => file)).to.deep.equal([temporary('source', name)]);
      expect(withQueue(target(), {}, (queue) => drainTexts(queue.createTailer()))).to.deep.equal(numbered(600));
    });
  }

  for (const kind of ['self-describing', 'raw']) {
    it(`reports any wrong length among ${kind} messages, invents none, and saves nearly all`, () => {
      const write = (n) => (wire) =>
        kind === 'raw'
          ? wire.bytes.write(Buffer.from(`message ${n}`.padEnd(12 + (n % 9), '.')))
          : wire.write('order').marshallable(() =>
              wire
                .write('id')
                .int32(n)
                .write('note')
                .text('x'.repeat(n % 40)),
            );
      const contents = (path) =>
        withQueue(path, { readOnly: true }, (queue) =>
          drain(queue.createTailer(), (wire) => Buffer.from(wire.bytes.toUint8Array()).toString('latin1')),
        );
      const wrongHeader = fc.oneof(fc.nat(200), fc.integer());
      fc.assert(
        fc.property(fc.nat(98), wrongHeader, (victim, header) => {
          for (const path of [source(), target()]) rmSync(path, { recursive: true, force: true });
          withQueue(source(), { rollCycle: 'MINUTELY', clock: () => START }, (queue) => {
            const appender = queue.createAppender();
            for (let n = 0; n < 100; n++) appender.writeDocument(write(n));
          });
          const written = contents(source());
          const file = temporary('source', '20240228-2358.cq4');
          // Within its padding, a length leads to the right place.
          fc.pre(Math.ceil(header / 4) !== Math.ceil(written[victim].length / 4));
          overwrite(file, readFileSync(file).indexOf(written[victim], 0, 'latin1') - 4, int32(header));
          expect(salvage().damage).to.not.be.empty;
          const saved = contents(target());
          expect(saved).to.deep.equal(written.filter((it) => saved.includes(it)));
          expect(saved.length).to.be.at.least(kind === 'raw' ? 80 : 97);
        }),
      );
    });
  }
});
