import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { BinaryWire } from 'chronicle-wire-ts';
import { ChronicleContext, echo } from 'chronicle-wire-ts/net';

export const ECHO_CLASS = 'net.openhft.chronicle.wire.channel.echo.EchoHandler';

/** Gives each test ways to open things on loopback, and closes them after it, the last first. */
export function useLoopback() {
  const closers = [];
  afterEach(async () => {
    for (const close of closers.splice(0).reverse()) await close();
  });
  const defer = (close) => closers.push(close);

  function client(port, options) {
    const context = ChronicleContext.newContext(`tcp://:${port}`, options);
    defer(() => context.close());
    return context;
  }

  async function serve(gatewayOptions = {}, options = {}, port = 0) {
    const errors = [];
    const context = client(port, options);
    const onError = (error) => errors.push(error);
    const gateway = await context.openGateway({ handlers: { echo }, onError, ...gatewayOptions });
    return { context, gateway, errors, port: gateway.port };
  }

  async function rawClient(port) {
    const socket = connect({ port, host: '127.0.0.1', noDelay: true }).on('error', () => undefined);
    defer(() => socket.destroy());
    await once(socket, 'connect');
    return socket;
  }

  async function rawServer(onSocket) {
    const server = createServer({ allowHalfOpen: true }, (socket) => {
      defer(() => socket.destroy());
      onSocket(socket.on('error', () => undefined));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    defer(() => void server.close());
    return server.address().port;
  }

  /** Passes bytes on, until `allowance()` of them have gone to the client. Then it calls `fault`. */
  function faultyLink(port, allowance, fault) {
    return rawServer((near) => {
      const far = connect({ port, host: '127.0.0.1' }).on('error', () => undefined);
      defer(() => far.destroy());
      let left = allowance();
      near.pipe(far);
      far.on('data', (chunk) => {
        if (left <= 0) return;
        near.write(chunk.subarray(0, left));
        left -= chunk.length;
        if (left <= 0) fault(near.unpipe(far), far);
      });
      far.on('end', () => left > 0 && near.end());
    });
  }

  return { client, serve, rawClient, rawServer, faultyLink, defer };
}

export function frame(write, options) {
  const wire = new BinaryWire();
  wire.writeDocument(write, options);
  return wire.bytes.toUint8Array();
}

/** With no `cwire` field, this is what Java sends. */
export function headerFrame(type, fields = {}) {
  return frame((wire) => wire.write('header').typedMarshallable(type, () => wire.writeAllAsMap(fields)), {
    metaData: true,
  });
}

export const int32 = (value) => new Uint8Array(Int32Array.of(value).buffer);
export const say = (sender, text) => sender.writeDocument((wire) => wire.write('say').text(text));

export async function hear(receiver, count = Infinity) {
  const texts = [];
  for await (const { wire } of receiver) if (texts.push(wire.read('say').text()) === count) break;
  return texts;
}

export async function until(isDone) {
  for (const deadline = Date.now() + 20_000; !(await isDone()); await setTimeout(5))
    if (Date.now() > deadline) throw new Error(`it never came true: ${isDone}`);
}
