// A gateway for the queue in argv, which answers each message from its parent with its state.
import { ChronicleContext, echo } from 'chronicle-wire-ts/net';
import { ChronicleQueue } from 'chronicle-wire-ts/store';

const [path, port] = process.argv.slice(2);
const queue = ChronicleQueue.open(path);
const errors = [];
const gateway = await ChronicleContext.newContext(`tcp://:${port}`, { timeoutMs: 1000 }).openGateway({
  handlers: { echo },
  subscribe: { queue },
  onError: (error) => errors.push(error.code),
});

process.on('message', () => {
  // The second collection finishes the freeing of buffers that the first began.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  process.send({ bytes: heapUsed + arrayBuffers, connectionCount: gateway.connectionCount, errors });
});
process.on('disconnect', () => process.exit());
process.send(gateway.port);
