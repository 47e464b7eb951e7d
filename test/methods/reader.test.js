import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'chai';
import { BinaryWire, Bytes, defineMethods, methodReader, methodWriter, WireError } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { z } from 'zod';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Order, Trading } from '../../examples/trading.js';
import { useTemporaryFolder } from '../support/files.js';
import { withQueue } from '../support/queues.js';
import { ALL_TYPES, changesTo, describeBothCodecs, emptyWire, expectWireError, wireOver } from '../support/wires.js';
import { CALLS, callsIn, makeCalls, Router, readAll, recorder } from './router.js';

const yaml = (text) => wireOver('YAML_ONLY', text);
const rejectionOf = (promise) =>
  promise.then(
    () => expect.fail('expected a rejection'),
    (error) => error,
  );

function fail(message) {
  throw new Error(message);
}

describe('a method reader', () => {
  const temporary = useTemporaryFolder();

  it('gives each call to the first handler that has the method', () => {
    const calls = [];
    const first = { say: (text) => calls.push(`first ${text}`) };
    readAll(methodReader(yaml('say: a\nping: ""'), Router, [first, recorder((call) => calls.push(call))]));
    expect(calls).to.deep.equal(['first a', 'ping']);
  });

  it('lets onUnhandled read a value, or part of it, or none', () => {
    const seen = [];
    const readers = { a: (value) => value.object(), b: (value) => value.typePrefix(), c: () => 'unread' };
    const onUnhandled = (event, value) => seen.push(readers[event](value));
    expect(callsIn(yaml('a: [1]\nb: !T {x: 1}\nc: 3\nsay: z'), { onUnhandled })).to.deep.equal(['say z']);
    expect(seen).to.deep.equal([[1], 'T', 'unread']);
  });

  it('never gives a chained call to the root handler', () => {
    const unhandled = [];
    const handler = { via: () => undefined, say: () => fail('not for the root') };
    readAll(methodReader(yaml('via: x\nsay: a'), Router, handler, { onUnhandled: (event) => unhandled.push(event) }));
    expect(unhandled).to.deep.equal(['say']);
  });

  it('refuses options that it cannot honour', () => {
    const create = (options, handler = {}) => methodReader(emptyWire('BINARY'), Router, handler, options);
    for (const options of [{ onUnhandeld() {} }, { filters: { sya: () => true } }, { sourceId: 1 }]) {
      expectWireError(() => create(options), { code: 'INVALID_USE' });
    }
    for (const options of [{ intercept: 1 }, { filters: () => true }, { filters: { say: 1 } }, { reuseArguments: 1 }]) {
      expectWireError(() => create(options), { code: 'TYPE_MISMATCH' });
    }
    expectWireError(() => create({}, [{}, null]), { code: 'TYPE_MISMATCH' });
    expectWireError(() => create({}, Promise.resolve({})), { code: 'INVALID_USE' });
  });

  describe('with filters', () => {
    for (const type of ALL_TYPES) {
      it(`skips a call and its chain, and decodes no more than the first argument, in ${type}`, () => {
        const wire = emptyWire(type);
        const Wrong = defineMethods({ ...Router.shape, route: { ...Router.shape.route, args: [z.string(), Order] } });
        const [wrong, router] = [methodWriter(wire, Wrong), methodWriter(wire, Router)];
        wire.writeDocument(() => {
          wrong.route('other', sampleOrders(1)[0]).send('no');
          router.say('no');
          router.route('mine', 1).send('yes');
          router.say('yes');
        });
        const filters = { route: (name) => name === 'mine', say: (text) => text === 'yes' };
        const onUnhandled = (event) => fail(event);
        expect(callsIn(wire, { filters, onUnhandled })).to.deep.equal(['route mine 1 send yes', 'say yes']);
      });
    }

    it('names the place of a bad later argument, and refuses an async filter', () => {
      const error = { code: 'TYPE_MISMATCH', path: 'route[1]', line: 1 };
      expectWireError(() => callsIn(yaml('route: [a, b]'), { filters: { route: () => true } }), error);
      expectWireError(() => callsIn(yaml('say: a'), { filters: { say: async () => false } }), { code: 'INVALID_USE' });
    });
  });

  describe('with an interceptor', () => {
    it('sees chained calls too, and may change or skip a call', () => {
      const wire = emptyWire('BINARY');
      makeCalls(methodWriter(wire, Router));
      const methods = [];
      function intercept({ method, args }, proceed) {
        if (method === 'send') proceed([args[0].toUpperCase()]);
        else if (method !== 'ping') proceed();
        return methods.push(method);
      }
      expect(callsIn(wire, { intercept })).to.deep.equal([
        'say hello',
        'route a 2 send HI',
        'via x via y route b 3 send FAR',
      ]);
      expect(methods.join(' ')).to.equal('ping say route send via via route send');
    });

    for (const [style, intercept] of Object.entries({
      'drops the promise': (_, proceed) => void proceed(),
      'drops the promise and is async': async (_, proceed) => void proceed(),
      'awaits and returns nothing': async (_, proceed) => void (await proceed()),
    })) {
      it(`loses no chain and no rejection when it ${style}`, async () => {
        const handler = { route: () => nextTurn({ send: (text) => nextTurn(text).then(fail) }) };
        const reader = methodReader(yaml('route: [a, 1]\nsend: late'), Router, handler, { intercept });
        expect((await rejectionOf(reader.readOneAsync())).message).to.equal('late');
      });
    }

    it('may catch what a handler throws or rejects with', async () => {
      const caught = [];
      async function intercept(_, proceed) {
        try {
          await proceed();
        } catch (error) {
          caught.push(error.message);
        }
      }
      const handler = { say: fail, ping: async () => fail('async') };
      await methodReader(yaml('say: sync\nping: ""'), Router, handler, { intercept }).readOneAsync();
      expect(caught).to.deep.equal(['sync', 'async']);
    });

    it('reports both errors when it throws while the handler is running', async () => {
      const intercept = (_, proceed) => proceed() && fail('outer');
      const reader = methodReader(
        yaml('say: inner'),
        Router,
        { say: (text) => nextTurn(text).then(fail) },
        { intercept },
      );
      const { errors } = await rejectionOf(reader.readOneAsync());
      expect(errors.map(({ message }) => message)).to.deep.equal(['outer', 'inner']);
    });
  });

  describe('after an error', () => {
    it("delivers the document's other events, but not the failed call's chain", () => {
      const calls = [];
      const handler = { ...recorder((call) => calls.push(call)), via: fail };
      const log = 'via: first\nsay: chained\nroute: [a, oops]\nsend: chained\nsay: kept\n---\nsay: next';
      const reader = methodReader(yaml(log), Router, handler, { onUnhandled: fail });
      expect(reader.readOne)
        .to.throw(AggregateError, /^2 events .*: first; expected an integer, found "oops" \(at route\[1\], line 3/)
        .with.property('errors')
        .with.lengthOf(2);
      expect([reader.readOne(), calls]).to.deep.equal([true, ['say kept', 'say next']]);
    });

    it('throws only WireErrors for a damaged message, and then reads the next', () => {
      const whole = emptyWire('BINARY');
      whole.writeDocument(() => makeCalls(methodWriter(whole, Router, { recordHistory: true, clock: () => 1n })));
      fc.assert(
        fc.property(changesTo(whole.bytes.toUint8Array().subarray(4)), (damaged) => {
          const wire = emptyWire('BINARY');
          wire.writeDocument(() => wire.bytes.write(damaged));
          methodWriter(wire, Router).say('next');
          const calls = [];
          const reader = methodReader(
            wire,
            Router,
            recorder((call) => calls.push(call)),
          );
          try {
            reader.readOne();
          } catch (error) {
            for (const each of error.errors ?? [error]) expect(each).to.be.instanceOf(WireError);
          }
          expect([reader.readOne(), calls.at(-1)]).to.deep.equal([true, 'say next']);
        }),
      );
    });

    it('reports damage once, and reads the next document', () => {
      const wire = emptyWire('BINARY');
      wire.writeDocument(() => wire.write('say').text('cut short'));
      wire.bytes.data[8] += 5;
      methodWriter(wire, Router).ping();
      expectWireError(() => callsIn(wire), { code: 'MALFORMED', path: 'say' });
      expect(callsIn(wire)).to.deep.equal(['ping']);
    });
  });

  describe('with async handlers', () => {
    const event = fc.record({
      isChained: fc.boolean(),
      isAsync: fc.boolean(),
      fails: fc.nat(3).map((n) => n === 0),
    });
    const documents = fc.array(fc.array(event, { minLength: 1, maxLength: 4 }), { maxLength: 4 });

    it('runs every event once and in order, and hides no error, however they are mixed', () =>
      fc.assert(
        fc.asyncProperty(fc.constantFrom(...ALL_TYPES), documents, async (type, log) => {
          const wire = emptyWire(type);
          const router = methodWriter(wire, Router);
          const events = log.flat();
          const send = (it, id) => (it.isChained ? router.route(id, 0).send(id) : router.say(id));
          for (const document of log) {
            wire.writeDocument(() => document.map((it) => send(it, String(events.indexOf(it)))));
          }

          const steps = [];
          function act(id, result) {
            const finish = () => {
              steps.push(`end ${id}`);
              return events[id].fails ? fail(id) : result;
            };
            steps.push(`start ${id}`);
            return events[id].isAsync ? nextTurn().then(finish) : finish();
          }
          const handler = { say: act, route: (id) => act(id, { send: (text) => steps.push(`send ${text}`) }) };
          const reader = methodReader(wire, Router, handler);
          const failed = [];
          const note = (error) => failed.push(...(error.errors ?? [error]).map(({ message }) => Number(message)));
          while (await reader.readOneAsync().catch(note));

          const stepsOf = (it, id) => [
            `start ${id}`,
            `end ${id}`,
            ...(it.isChained && !it.fails ? [`send ${id}`] : []),
          ];
          expect(steps).to.deep.equal(events.flatMap(stepsOf));
          expect(failed).to.deep.equal(events.flatMap((it, id) => (it.fails ? [id] : [])));
        }),
      ));

    it('reads what follows a promise exactly as it would have without one', async () => {
      const seen = [];
      const handler = { ping: () => nextTurn(), say: (text) => seen.push(text) };
      const onUnhandled = async (_, value) => seen.push(await nextTurn(value.object()));
      const log = '---\n---\nping: ""\nsay: 1.10\nother: {a: [1]}\nsay: [x]\nsay: 007';
      const reader = methodReader(yaml(log), Router, handler, { onUnhandled });
      await reader.readOneAsync();
      expect(await rejectionOf(reader.readOneAsync())).to.include({ code: 'TYPE_MISMATCH', path: 'say', line: 6 });
      expect(seen).to.deep.equal(['1.10', { a: [1] }, '007']);
    });

    it('finishes a message with numeric fields after its source is gone', async () => {
      const [order] = sampleOrders(1);
      const wire = new BinaryWire(Bytes.elastic(), { numericFields: true });
      methodWriter(wire, Trading).to('LMAX').fill(order);
      const fills = [];
      const reading = methodReader(wire, Trading, {
        to: async () => ({ fill: (it) => fills.push(it) }),
      }).readOneAsync();
      wire.clear().bytes.data.fill(0);
      await reading;
      expect(fills).to.deep.equal([order]);
    });

    it("finishes a queue's message after the queue is closed", async () => {
      const calls = [];
      await withQueue(temporary('q'), {}, (queue) => {
        methodWriter(queue.createAppender(), Router).via('x').say('a');
        const handler = { via: async () => recorder((call) => calls.push(call)) };
        return methodReader(queue.createTailer(), Router, handler).readOneAsync();
      });
      expect(calls).to.deep.equal(['say a']);
    });

    it('refuses to go on without waiting, and loses nothing by it', async () => {
      const calls = [];
      const handler = { say: async (text) => fail(text), ping: () => calls.push('ping') };
      const reader = methodReader(yaml('say: a\nping: ""\n---\nping: ""'), Router, handler);
      expectWireError(reader.readOne, { code: 'INVALID_USE' });
      await nextTurn();
      expectWireError(reader.readOne, { code: 'INVALID_USE' });
      const [resumed, overlapping] = await Promise.all([reader.readOneAsync(), reader.readOneAsync()].map(rejectionOf));
      expect([resumed.message, overlapping.code, calls]).to.deep.equal(['a', 'INVALID_USE', ['ping']]);
      expect([reader.readOne(), reader.readOne(), calls]).to.deep.equal([true, false, ['ping', 'ping']]);
    });
  });
});

describeBothCodecs('reuse of arguments', () => {
  const Methods = defineMethods({ pair: [Order, Order], note: [z.object({ text: z.string().optional() })] });
  const orders = sampleOrders(4);

  for (const reuseArguments of [true, false]) {
    it(`${reuseArguments ? 'refills' : 'does not refill'} instances when it is ${reuseArguments}`, () => {
      const wire = emptyWire('BINARY');
      const writer = methodWriter(wire, Methods);
      writer.pair(orders[0], orders[1]);
      writer.pair(orders[2], orders[3]);
      writer.note({ text: 'a' });
      writer.note({});
      const [instances, values] = [new Set(), []];
      const handler = {
        pair: (...pair) => pair.map((order) => instances.add(order) && values.push(new Order(order))),
        note: (note) => values.push({ ...note }),
      };
      readAll(methodReader(wire, Methods, handler, { reuseArguments }));
      expect(values).to.deep.equal([...orders, { text: 'a' }, {}]);
      expect(instances.size).to.equal(reuseArguments ? 2 : 4);
    });
  }
});

describe('a method writer as a handler', () => {
  for (const type of ALL_TYPES) {
    it(`passes ids and chains from ${type} to binary`, () => {
      const [from, to, direct] = [emptyWire(type), emptyWire('BINARY'), emptyWire('BINARY')];
      for (const wire of [from, direct]) makeCalls(methodWriter(wire, Router));
      readAll(methodReader(from, Router, methodWriter(to, Router)));
      expect(to.bytes.toHexString()).to.equal(direct.bytes.toHexString());
      expect(callsIn(to)).to.deep.equal(CALLS);
    });
  }

  it('keeps a chain that has no last call, and the kind of an untyped scalar', () => {
    const Methods = defineMethods({ ...Trading.shape, set: [z.string(), z.unknown()] });
    const log = 'to: a\n...\nto: b\nset: [\n  k,\n  1.0\n]\n...\n';
    const out = emptyWire('YAML_ONLY');
    readAll(methodReader(yaml(log), Methods, methodWriter(out, Methods)));
    expect(out.toString()).to.equal(log.replace('b\n', 'b\n...\n'));
  });
});
