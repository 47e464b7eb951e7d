import { expect } from 'chai';
import { methodReader, methodWriter } from 'chronicle-wire-ts';
import { CALLS, callsIn, makeCalls, Router, readAll, replayRouter } from '../../test/methods/router.js';
import { useTemporaryFolder } from '../../test/support/files.js';
import { withQueue } from '../../test/support/queues.js';
import { emptyWire, fromHex, hexOf, wireOver } from '../../test/support/wires.js';
import { useJava } from './judge.js';

/** What Java's writer holds, the time of writing included. Its reader's clock stands at 500. */
const SOURCES = [{ id: 1, index: 0x4d45_0000_0007n }];
const TIMINGS = [1_676_439_109_857_123_459n, 98n, 99n];
const READ_AT = { clock: () => 500n };

const withEach = (history) => CALLS.map((call) => ({ call, history }));

function parseReplay(text) {
  return text.split('\n').map((line) => {
    const [call, sources, timings] = line.split(' |').map((part) => part.trim());
    const pairs = [...sources.matchAll(/(\S+)=(\S+)/g)].map(([, id, index]) => ({
      id: Number(id),
      index: BigInt(index),
    }));
    return { call, history: { sources: pairs, timings: timings.split(' ').map(BigInt) } };
  });
}

/** The calls, as a handler writes them that got a message with Java's history. */
function logWithHistory(type) {
  const wire = emptyWire(type);
  const router = methodWriter(wire, Router, { recordHistory: true, clock: () => TIMINGS[2] });
  const cause = wireOver('TEXT', `history: { sources: [1, ${SOURCES[0].index}], timings: [${TIMINGS[0]}] }\nping: ""`);
  readAll(methodReader(cause, Router, { ping: () => makeCalls(router) }, { clock: () => TIMINGS[1] }));
  return hexOf(wire);
}

describe('method events, against live Java', () => {
  const java = useJava();
  const temporary = useTemporaryFolder();
  const javaWrites = (type, history) => java('MethodCommands.writeLog', type, history);
  const expected = withEach({ sources: SOURCES, timings: [...TIMINGS, 500n] });

  for (const type of ['BINARY', 'TEXT', 'YAML_ONLY', 'JSON_ONLY']) {
    it(`we replay Java's ids, chains and both forms of history in ${type}`, async () => {
      expect(callsIn(wireOver(type, fromHex(await javaWrites(type, 'none'))))).to.deep.equal(CALLS);
      for (const form of ['bytes', 'named']) {
        expect(replayRouter(wireOver(type, fromHex(await javaWrites(type, form))), READ_AT)).to.deep.equal(expected);
      }
    });
  }

  for (const [type, form] of [
    ['BINARY', 'bytes'],
    ['TEXT', 'named'],
    ['YAML_ONLY', 'named'],
  ]) {
    it(`we write the same bytes in ${type}`, async () => {
      const wire = emptyWire(type);
      makeCalls(methodWriter(wire, Router));
      expect(hexOf(wire)).to.equal(await javaWrites(type, 'none'));
      expect(logWithHistory(type)).to.equal(await javaWrites(type, form));
    });
  }

  for (const type of ['BINARY', 'YAML_ONLY', 'JSONL']) {
    it(`Java replays our ids, chains and history in ${type}`, async () => {
      expect(parseReplay(await java('MethodCommands.readLog', type, logWithHistory(type)))).to.deep.equal(expected);
    });
  }

  for (const writer of ['Java', 'we']) {
    it(`both see the same history in a queue that ${writer} wrote`, async () => {
      const path = temporary('q');
      const options = { clock: () => 10n };
      if (writer === 'Java') await java('MethodCommands.writeQueue', path, 4);
      else
        withQueue(path, { sourceId: 4 }, (queue) => makeCalls(methodWriter(queue.createAppender(), Router, options)));
      const [first, ours] = withQueue(path, { readOnly: true }, (queue) => [
        queue.createTailer().index,
        replayRouter(queue.createTailer(), READ_AT),
      ]);
      const historyOf = (i) => ({ sources: [{ id: 4, index: first + BigInt(i) }], timings: [10n, 500n] });
      expect(ours).to.deep.equal(CALLS.map((call, i) => ({ call, history: historyOf(i) })));
      expect(parseReplay(await java('MethodCommands.readQueue', path, 4))).to.deep.equal(ours);
    });
  }

  it('a message goes through a Java service and back, with timings of one clock', async () => {
    const [requests, replies] = [temporary('requests'), temporary('replies')];
    const index = withQueue(requests, { sourceId: 7 }, (queue) => {
      const appender = queue.createAppender();
      methodWriter(appender, Router).say('hello');
      return appender.lastIndexAppended;
    });
    expect(await java('MethodCommands.forward', requests, 7, replies)).to.equal('1');
    const [{ call, history }] = withQueue(replies, { readOnly: true }, (queue) =>
      replayRouter(queue.createTailer(), { sourceId: 8 }),
    );
    expect([call, history.sources[0], history.sources[1].id]).to.deep.equal(['say hello', { id: 7, index }, 8]);
    expect(history.timings)
      .to.have.lengthOf(4)
      .and.to.deep.equal(history.timings.toSorted((a, b) => Number(a - b)));
  });
});
