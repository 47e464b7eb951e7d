import { expect } from 'chai';
import { defineMethods, methodWriter } from 'chronicle-wire-ts';
import { z } from 'zod';
import { emptyWire, expectWireError } from '../support/wires.js';
import { Channel, callsIn, makeCalls, Router } from './router.js';

describe('a method writer', () => {
  it('lets an interceptor change a call, or drop it with its whole chain', () => {
    const wire = emptyWire('BINARY');
    const seen = [];
    function intercept({ method, args }, proceed) {
      seen.push(method);
      if (method === 'say') proceed([`${args[0]}!`]);
      else if (method !== 'ping' && args[0] !== 'y') proceed();
    }
    makeCalls(methodWriter(wire, Router, { intercept }));
    expect(callsIn(wire)).to.deep.equal(['say hello!', 'route a 2 send hi']);
    expect(seen.join(' ')).to.equal('ping say route send via via');
  });

  it('refuses an async interceptor, and arguments that are no list', () => {
    const ping = (intercept) => () => methodWriter(emptyWire('BINARY'), Router, { intercept }).ping();
    expectWireError(
      ping(async () => undefined),
      { code: 'INVALID_USE' },
    );
    expectWireError(
      ping((_, proceed) => proceed('a')),
      { code: 'TYPE_MISMATCH' },
    );
  });

  it('writes nothing of a chain whose earlier argument has changed', () => {
    const wire = emptyWire('JSON_ONLY');
    const Methods = defineMethods({ to: { args: [z.object({ names: z.array(z.string()) })], returns: Channel } });
    const target = { names: ['a'] };
    const channel = methodWriter(wire, Methods).to(target);
    channel.send('first');
    target.names[0] = 'b';
    expectWireError(() => channel.send('second'), { code: 'INVALID_USE', path: 'to' });
    expect(wire.toString()).to.equal('{"to":{"names":["a"]},"send":"first"}\n');
  });

  it('refuses misspelt options, and methods that would be taken for something else', () => {
    expectWireError(() => methodWriter(emptyWire('BINARY'), Router, { history: true }), { code: 'INVALID_USE' });
    expectWireError(() => methodWriter(emptyWire('BINARY')), { code: 'INVALID_SCHEMA' });
    expectWireError(() => defineMethods(Object.fromEntries([['then', []]])), { code: 'INVALID_SCHEMA', path: 'then' });
    expectWireError(() => defineMethods({ a: { id: -1 } }), { code: 'INVALID_SCHEMA', path: 'a' });
    expectWireError(() => defineMethods({ a: { returns: 'self' } }), { code: 'INVALID_SCHEMA', path: 'a' });
  });
});
