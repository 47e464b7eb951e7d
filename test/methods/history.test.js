import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'chai';
import { convert, defineMethods, messageHistory, methodReader, methodWriter } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { z } from 'zod';
import { node, useTemporaryFolder } from '../support/files.js';
import { withQueue } from '../support/queues.js';
import { ALL_TYPES, emptyWire, expectWireError, hexOf, wireOver } from '../support/wires.js';
import { Router, readAll, replayRouter } from './router.js';

const recording = (out, time) => methodWriter(out, Router, { recordHistory: true, clock: () => time });
const historiesIn = (source, options) =>
  replayRouter(source, { clock: () => 9n, ...options }).map(({ history }) => history);
const logWith = ({ sources = [], timings }, call = 'ping: ""') =>
  wireOver(
    'TEXT',
    `history: { sources: [${sources.map(({ id, index }) => `${id}, ${index}`).join(', ')}], timings: [${timings.join(', ')}] }\n${call}`,
  );

describe('message history', () => {
  const temporary = useTemporaryFolder();

  it('gains a source and two timings at each queue that it passes', () =>
    withQueue(temporary('a'), {}, (first) =>
      withQueue(temporary('b'), {}, (second) => {
        const [toFirst, toSecond] = [first.createAppender(), second.createAppender()];
        methodWriter(toFirst, Router).ping();
        recording(toFirst, 1n).via('x').say('a');
        readAll(methodReader(first.createTailer(), Router, recording(toSecond, 3n), { sourceId: 5, clock: () => 2n }));
        const sourcesOf = (back) => [
          { id: 5, index: toFirst.lastIndexAppended - back },
          { id: 0, index: toSecond.lastIndexAppended - back },
        ];
        expect(historiesIn(second.createTailer())).to.deep.equal([
          { sources: sourcesOf(1n), timings: [2n, 3n, 9n] },
          { sources: sourcesOf(0n), timings: [1n, 2n, 3n, 9n] },
        ]);
      }),
    ));

  it('survives every format', () => {
    const int64 = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
    const history = fc.record({
      sources: fc.array(fc.record({ id: fc.integer(), index: int64 }, { noNullPrototype: true })),
      timings: fc.array(int64),
    });
    fc.assert(
      fc.property(fc.constantFrom(...ALL_TYPES), history, (type, { sources, timings }) => {
        const wire = emptyWire(type);
        readAll(methodReader(logWith({ sources, timings }), Router, recording(wire, 2n), { clock: () => 1n }));
        expect(historiesIn(wire)).to.deep.equal([{ sources, timings: [...timings, 1n, 2n, 9n] }]);
      }),
    );
  });

  it('is written once in a document, and converts through a schema', () => {
    const [text, binary] = [emptyWire('JSON_ONLY'), emptyWire('BINARY')];
    for (const wire of [text, binary]) {
      const router = recording(wire, 1n);
      wire.writeDocument(() => [router.say('a'), router.ping()]);
      router.ping();
    }
    const history = '"history":{"sources":[],"timings":[1]}';
    expect(text.toString()).to.equal(`{${history},"say":"a","ping":""}\n{${history},"ping":""}\n`);
    const converted = convert(text.toString(), { from: 'jsonl', to: 'binary', schema: Router });
    expect(hexOf(wireOver('BINARY', converted))).to.equal(hexOf(binary));
  });

  it('follows each async handler, when several run at once', async () => {
    const out = emptyWire('BINARY');
    const router = recording(out, 8n);
    const handler = { via: () => nextTurn({ say: (text) => nextTurn(text).then(router.say) }) };
    const readings = [1n, 2n].map((time) =>
      methodReader(logWith({ timings: [time] }, 'via: x\nsay: a'), Router, handler, { clock: () => 7n }).readOneAsync(),
    );
    router.ping();
    await Promise.all(readings);
    expect(historiesIn(out).map(({ timings }) => timings.join(' '))).to.deep.equal(['8 9', '1 7 8 9', '2 7 8 9']);
  });

  it('does not leak into a message that has none', () => {
    const inner = [];
    const handler = {
      ping: () => inner.push(...historiesIn(wireOver('TEXT', 'ping: ""')), messageHistory().timings[0]),
    };
    readAll(methodReader(logWith({ timings: [1n] }), Router, handler));
    expect([inner, messageHistory()]).to.deep.equal([[undefined, 1n], undefined]);
  });

  it('leaves the name to a declared method', () => {
    const seen = [];
    const Methods = defineMethods({ history: [z.string()] });
    readAll(methodReader(wireOver('TEXT', 'history: a'), Methods, { history: (text) => seen.push(text) }));
    expect(seen).to.deep.equal(['a']);
    expectWireError(() => methodWriter(emptyWire('TEXT'), Methods, { recordHistory: true }), { code: 'INVALID_USE' });
  });

  it('is refused when it is damaged or too long for Java', () => {
    expectWireError(() => historiesIn(wireOver('TEXT', 'history: {sources: [1]}')), { path: 'history.sources' });
    expectWireError(() => historiesIn(wireOver('TEXT', 'history: {timing: [1]}')), { code: 'TYPE_MISMATCH' });
    const out = emptyWire('BINARY');
    const pass = (count) =>
      readAll(methodReader(logWith({ timings: Array(count).fill(1) }), Router, recording(out, 1n)));
    expectWireError(() => pass(126), { code: 'LIMIT_EXCEEDED', path: 'history' });
    pass(125);
    expect(historiesIn(out).map(({ timings }) => timings.length)).to.deep.equal([128]);
  });

  it('is carried by synchronous handlers where the runtime is not Node', () => {
    const script = `
      import { defineMethods, JSONWire, methodReader, methodWriter } from 'chronicle-wire-ts';
      const { stdout } = process;
      globalThis.process = undefined;
      const [Methods, out] = [defineMethods({ a: [] }), new JSONWire()];
      const log = JSONWire.from('{"history":{"sources":[1,2],"timings":[3]},"a":""}');
      methodReader(log, Methods, methodWriter(out, Methods, { recordHistory: true })).readOne();
      stdout.write(out.toString());`;
    expect(node(['--input-type=module', '-e', script]).stdout).to.match(/"sources":\[1,2\],"timings":\[3,\d+,\d+\]/);
  });
});
