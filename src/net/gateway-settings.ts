import { checkBetween, checkCallback, checkOptions } from '../bytes/arguments.js';
import { mismatch, show, WireError, within } from '../bytes/wire-error.js';
import type { ChronicleQueue } from '../store/queue/chronicle-queue.js';
import type { Service } from './channel/admission.js';
import type { ChannelHandler, GatewayOptions, GatewaySettings } from './channel/gateway.js';
import { classOfHandler } from './channel/handshake.js';
import type { ChannelSettings } from './channel/options.js';
import { checkFramedType, FRAMED_TYPES, isPlainBinary } from './frames/wire-types.js';
import { servePublisher } from './queue/serve-publisher.js';
import { serveSubscriber } from './queue/serve-subscriber.js';

const QUEUE_SERVICES = { publish: servePublisher, subscribe: serveSubscriber };

/** @internal */
export function checkGatewayOptions(options: GatewayOptions, settings: ChannelSettings): GatewaySettings {
  checkOptions(options, ['handlers', 'publish', 'subscribe', 'wireTypes', 'maxConnections', 'onError']);
  const { handlers = {}, wireTypes = FRAMED_TYPES, maxConnections = 1024, onError = warn } = options;
  checkCallback(onError);
  checkBetween('maxConnections', maxConnections, 1, Number.MAX_SAFE_INTEGER);
  if (!Array.isArray(wireTypes) || wireTypes.length === 0) throw mismatch('a list of wire types', wireTypes);
  const services = new Map<string, Service>();
  for (const use of ['publish', 'subscribe'] as const)
    services.set(classOfHandler(use), queueService(use, options[use] ?? {}));
  for (const [name, handler] of entriesOf('handlers', handlers)) {
    if (typeof handler !== 'function') throw within(mismatch('a function', handler), name);
    if (services.has(classOfHandler(name))) throw new WireError('INVALID_USE', `the name ${show(name)} is taken`);
    services.set(classOfHandler(name), handlerService(handler));
  }
  return { ...settings, services, wireTypes: wireTypes.map(checkFramedType), maxConnections, onError };
}

function handlerService(handler: ChannelHandler): Service {
  return (fields) => ({ reply: {}, run: (channel) => handler(channel, { fields, client: channel.source.peer.url }) });
}

function queueService(use: keyof typeof QUEUE_SERVICES, given: Readonly<Record<string, ChronicleQueue>>): Service {
  const queues = new Map<unknown, ChronicleQueue>(entriesOf(use, given));
  for (const [name, queue] of queues) {
    // `instanceof` would load the native store into programs that have no queue.
    if (typeof queue?.createTailer !== 'function') throw within(mismatch('an open queue', queue), String(name));
    if (use === 'publish' && queue.readOnly) throw new WireError('INVALID_USE', `the queue ${show(name)} is read-only`);
  }
  return (fields, wireType) => {
    const queue = queues.get(fields[use]);
    if (queue === undefined) throw new WireError('REFUSED', `there is no queue ${show(fields[use])} to ${use} to`);
    if (!isPlainBinary(wireType)) throw new WireError('UNSUPPORTED', `a queue holds BINARY, not ${wireType}`);
    return QUEUE_SERVICES[use](queue, fields);
  };
}

function entriesOf<T>(option: string, table: Readonly<Record<string, T>>): [string, T][] {
  if (typeof table !== 'object' || table === null || Symbol.iterator in table)
    throw mismatch(`an object of names for ${option}`, table);
  return Object.entries(table);
}

function warn(error: unknown, client: string): void {
  console.warn(`the gateway's channel with ${client} failed:`, error instanceof WireError ? error.message : error);
}
