import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * Stands between a client and a server, and drops what `drops(direction, frame)` picks.
 * A frame is one whole protocol message, in Latin-1, and the direction is `up` or `down`.
 */
export async function startProxy(server, drops) {
  const sockets = new Set();
  const relay = (from, to, direction) => {
    let unread = '';
    sockets.add(from);
    from.on('error', () => undefined).on('close', () => to.destroy());
    from.on('data', (chunk) => {
      unread += chunk.toString('latin1');
      for (let length = frameLength(unread); length <= unread.length; length = frameLength(unread)) {
        const frame = unread.slice(0, length);
        unread = unread.slice(length);
        if (!drops(direction, frame)) to.write(frame, 'latin1');
      }
    });
  };
  const proxy = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port: server.port, host: '127.0.0.1', noDelay: true });
    relay(client, upstream, 'up');
    relay(upstream, client, 'down');
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  return {
    url: `nats://127.0.0.1:${proxy.address().port}`,
    close() {
      for (const socket of sockets) socket.destroy();
      proxy.close();
    },
  };
}

function frameLength(text) {
  const end = text.indexOf('\r\n');
  if (end < 0) return Infinity;
  const size = /^H?(?:PUB|MSG) .* (\d+)$/.exec(text.slice(0, end))?.[1];
  return size === undefined ? end + 2 : end + Number(size) + 4;
}
