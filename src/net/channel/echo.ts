import { mismatch } from '../../bytes/wire-error.js';
import { type Channel, SocketChannel } from './channel.js';

/** A handler that returns each document as it came. Under the name `echo`, it serves Java's `EchoHandler` too. */
export async function echo(channel: Channel): Promise<void> {
  if (!(channel instanceof SocketChannel)) throw mismatch('a channel', channel);
  while (await channel.waitForMessage()) {
    channel.returnUnread();
    if (channel.needsDrain) await channel.drain();
  }
}
