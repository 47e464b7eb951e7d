import { setTimeout } from 'node:timers/promises';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { expect } from 'chai';
import { CWIRE } from '../support/files.js';
import { startProcess, startServer } from './servers.js';

const PATIENCE_MS = 90_000;

/** The environment, with none of the variables that would lead a client to a server of somebody's own. */
export const CLEAN_ENV = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NATS_')));

export const connectTo = (servers, options) =>
  connect({
    servers: [servers].flat().map(({ url }) => url),
    maxReconnectAttempts: -1,
    reconnectTimeWait: 50,
    ...options,
  });

/** Gives a suite one server and a connection, and each test a name that no other has used. */
export function useServer(config) {
  const nats = {};
  let tests = 0;
  before(async () => {
    nats.server = await startServer(config);
    nats.connection = await connectTo(nats.server);
    nats.manager = await jetstreamManager(nats.connection);
  });
  beforeEach(() => {
    nats.name = `test${++tests}`;
  });
  after(async () => {
    await nats.connection?.close();
    await nats.server?.remove();
  });
  return nats;
}

/** Starts work that follows, and stops it after the test. `start` is given the options for that. */
export function useBackground() {
  const started = [];
  afterEach(() => Promise.allSettled(started.splice(0).map(({ stop }) => stop())));
  return (start) => {
    const controller = new AbortController();
    const warnings = [];
    const result = start({ signal: controller.signal, onWarning: ({ message }) => warnings.push(message) });
    result.catch(() => undefined);
    const stop = () => {
      controller.abort();
      return result;
    };
    started.push({ result, stop, warnings });
    return started.at(-1);
  };
}

/** Starts `cwire mirror`, and kills it after the test. */
export function useMirrorCommand() {
  const started = [];
  afterEach(() => Promise.all(started.splice(0).map(({ kill }) => kill())));
  return (args, env) => {
    started.push(startProcess(process.execPath, [CWIRE, 'mirror', ...args], { env: { ...CLEAN_ENV, ...env } }));
    return started.at(-1);
  };
}

export async function until(isDone, explain = () => String(isDone)) {
  for (const start = Date.now(); !(await isDone()); await setTimeout(5)) {
    if (Date.now() - start > PATIENCE_MS) throw new Error(`waited in vain: ${explain()}`);
  }
}

export function payloadsOf(queue) {
  const tailer = queue.createTailer();
  const payloads = [];
  for (let data = tailer.readBytes(); data !== undefined; data = tailer.readBytes()) {
    payloads.push(Buffer.from(data).toString('latin1'));
  }
  tailer.close();
  return payloads;
}

/** Returns the index of each. */
export function appendPayloads(queue, payloads) {
  const appender = queue.createAppender();
  const indexes = payloads.map((payload) => {
    appender.writeBytes(Buffer.from(payload, 'latin1'));
    return appender.lastIndexAppended;
  });
  appender.close();
  return indexes;
}

/** Bytes of every value, each payload starting with its number. */
export const randomPayloads = (count, random, longest = 100) =>
  Array.from({ length: count }, (_, n) => {
    const bytes = Array.from({ length: random() * longest }, () => Math.floor(random() * 256));
    return `${n} ${String.fromCharCode(...bytes)}`;
  });

/** Names the first difference, where chai would print both lists. */
export function expectSamePayloads(actual, expected) {
  const first = expected.findIndex((payload, i) => actual[i] !== payload);
  if (first >= 0) expect(actual[first], `message ${first}`).to.equal(expected[first]);
  expect(actual.length).to.equal(expected.length);
}
