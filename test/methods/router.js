// Methods with ids and both kinds of chain. MethodCommands.java has the same.
import { defineMethods, messageHistory, methodReader } from 'chronicle-wire-ts';
import { z } from 'zod';

export const Channel = defineMethods({ send: { id: 10, args: [z.string()] } });

export const Router = defineMethods({
  ping: [],
  say: { id: 300, args: [z.string()] },
  via: { args: [z.string()], returns: 'this' },
  route: { id: 9, args: [z.string(), z.int()], returns: Channel },
});

export const CALLS = ['ping', 'say hello', 'route a 2 send hi', 'via x via y route b 3 send far'];

export function makeCalls(router) {
  router.ping();
  router.say('hello');
  router.route('a', 2).send('hi');
  router.via('x').via('y').route('b', 3).send('far');
}

/** A handler that passes each whole chain to `note`, as words. */
export function recorder(note, chain = '') {
  return {
    ping: () => note(`${chain}ping`),
    say: (text) => note(`${chain}say ${text}`),
    via: (hop) => recorder(note, `${chain}via ${hop} `),
    route: (name, priority) => ({ send: (text) => note(`${chain}route ${name} ${priority} send ${text}`) }),
  };
}

export function readAll(reader) {
  while (reader.readOne());
}

/** Each chain, with the history that came with it. */
export function replayRouter(source, options, methods = Router) {
  const seen = [];
  const handler = recorder((call) => seen.push({ call, history: messageHistory() }));
  readAll(methodReader(source, methods, handler, options));
  return seen;
}

export const callsIn = (source, options, methods) => replayRouter(source, options, methods).map(({ call }) => call);
