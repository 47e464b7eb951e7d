import { EventEmitter } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { expect } from 'chai';
import { methodReader, methodWriter, schemalessMethods } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { publicPath } from '../support/files.js';
import { anyValue } from '../support/values.js';
import { convertToText, emptyWire, expectWireError, hexOf, NAMED_TYPES, wireOver } from '../support/wires.js';
import { CALLS, callsIn, makeCalls, Router, readAll } from './router.js';

const Plain = schemalessMethods();
const PlainRouter = schemalessMethods({ ids: { say: 300, route: 9, send: 10 }, chained: { via: true, route: true } });

function relay(source, type) {
  const out = emptyWire(type);
  readAll(methodReader(source, Plain, methodWriter(out, Plain), { onUnhandled: (event) => expect.fail(event) }));
  return out;
}

describe('schemaless methods', () => {
  for (const type of NAMED_TYPES) {
    it(`share a log with declared ones in ${type}`, () => {
      const [plain, declared] = [emptyWire(type), emptyWire(type)];
      makeCalls(methodWriter(plain, PlainRouter));
      makeCalls(methodWriter(declared, Router));
      expect(hexOf(plain)).to.equal(hexOf(declared));
      expect(callsIn(plain, {}, PlainRouter)).to.deep.equal(CALLS);
    });
  }

  it('give a function the arguments that were written, if it declares as many', () =>
    fc.assert(
      fc.property(fc.constantFrom(...NAMED_TYPES), fc.array(anyValue, { maxLength: 3 }), (type, args) => {
        const wire = emptyWire(type);
        methodWriter(wire, Plain).take(...args);
        const seen = [];
        const take = Object.defineProperty((...given) => seen.push(given), 'length', { value: args.length });
        readAll(methodReader(wire, Plain, { take }));
        expect(seen).to.deep.equal([args]);
      }),
    ));

  it('let a function of ...args pass any call on unchanged', () => {
    const log = '{"a":""}\n{"a":[]}\n{"a":[1]}\n{"a":[1,2]}\n{"a":[[1,2]]}\n{"a":null}\n{"a":{"@T":[1,2]}}\n';
    const out = emptyWire('JSON_ONLY');
    const writer = methodWriter(out, Plain);
    readAll(methodReader(wireOver('JSON_ONLY', log), Plain, { a: (...args) => writer.a(...args) }));
    expect(out.toString()).to.equal(log);
  });

  it('filter on the first argument', () => {
    const log = wireOver('TEXT', 'route: [a, 1]\nsend: x\nroute: [b, 2]\nsend: y\nsay: a\nsay: b');
    const isB = (first) => first === 'b';
    const calls = callsIn(log, { filters: { route: isB, say: isB } }, PlainRouter);
    expect(calls).to.deep.equal(['route b 2 send y', 'say b']);
  });

  it("reach only the handler's own functions and those of its own class", () => {
    const reached = [];
    class Handler extends EventEmitter {
      field = () => reached.push('field');
      get getter() {
        return expect.fail('a getter was run');
      }
      method() {
        reached.push('method');
        return { notChained: () => expect.fail('the method is not chained') };
      }
      open() {
        return new Map();
      }
    }
    const unreachable = ['notChained', 'constructor', 'toString', '__proto__', 'emit', 'getter', '_events', 'clear'];
    const names = ['field', 'method', ...unreachable.slice(0, -1), 'open', 'clear'];
    const unhandled = [];
    const log = wireOver('TEXT', names.map((name) => `${name}: 1\n`).join(''));
    const methods = schemalessMethods({ chained: { open: true } });
    readAll(methodReader(log, methods, [new Handler(), {}], { onUnhandled: (event) => unhandled.push(event) }));
    expect([reached, unhandled]).to.deep.equal([['field', 'method'], unreachable]);
  });

  it('write nothing when the writer is awaited or printed', async () => {
    const wire = emptyWire('TEXT');
    const writer = methodWriter(wire, Plain);
    expect((await writer) === writer).to.equal(true);
    expect([`${writer}`, JSON.stringify(writer), inspect(writer)]).to.deep.equal(['[object Object]', '{}', '{}']);
    expect(wire.toString()).to.equal('');
  });

  it('refuse options that cannot work', () => {
    expectWireError(() => schemalessMethods({ id: {} }), { code: 'INVALID_USE' });
    expectWireError(() => schemalessMethods({ chained: ['to'] }), { code: 'TYPE_MISMATCH', path: 'chained' });
    expectWireError(() => schemalessMethods({ ids: { a: 1, b: 1 } }), { code: 'INVALID_SCHEMA', path: 'ids.b' });
    expectWireError(() => methodReader(emptyWire('TEXT'), Plain, {}, { reuseArguments: true }), {
      code: 'INVALID_USE',
    });
  });

  describe('from a reader into a writer', () => {
    const asText = (log) => convertToText(log, { from: 'text', to: 'text', comments: false });

    it('keep what JavaScript blurs', () => {
      const values = ['1.0', '1', '0.10000000000000000001', '!Side BUY', '[1.0]', '[1.0, 2]', '{ a: 1.0 }', '"1"'];
      const log = values.map((value) => `set: ${value}\n...\n`).join('');
      expect(asText(relay(wireOver('TEXT', log), 'TEXT').toString())).to.equal(asText(log));
    });

    it('refuse RAW, which could not be read back', () => {
      expectWireError(() => relay(wireOver('TEXT', 'set: 1.0'), 'RAW'), { code: 'UNSUPPORTED', path: 'set' });
    });

    it('keep the kinds and the ids of binary', () => {
      const wire = emptyWire('BINARY');
      wire.writeDocument(() => wire.writeEventId(7).date('2024-02-29'));
      wire.writeDocument(() => wire.writeEventName('id').uuid('123e4567-e89b-12d3-a456-426614174000'));
      const hex = hexOf(wire);
      expect(hexOf(relay(wire, 'BINARY'))).to.equal(hex);
    });

    it('write what an interceptor puts in the place of a blurred value', () => {
      const out = emptyWire('TEXT');
      const intercept = ({ args }, proceed) => proceed(args.fill(2));
      readAll(methodReader(wireOver('TEXT', 'set: 1.0'), Plain, methodWriter(out, Plain), { intercept }));
      expect(out.toString()).to.equal('set: 2\n...\n');
    });

    it("change no event or value of Chronicle's own logs", function () {
      const folder = publicPath(this, 'method-logs');
      const names = readdirSync(folder);
      expect(names).to.not.be.empty;
      for (const name of names) {
        const log = readFileSync(join(folder, name), 'utf8');
        for (const type of ['TEXT', 'YAML_ONLY']) {
          expect(asText(relay(wireOver(type, log), type).toString()), name).to.equal(asText(log));
          const throughBinary = relay(relay(wireOver(type, log), 'BINARY'), type);
          expect(asText(throughBinary.toString()), name).to.equal(asText(log));
        }
      }
    });
  });
});
