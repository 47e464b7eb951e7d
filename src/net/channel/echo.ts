import type { ReadingDocument } from '../../wire/documents/document.js';
import type { Channel } from './channel.js';

const AS_META_DATA = { metaData: true };

/** A handler that returns each document as it came. Under the name `echo`, it serves Java's `EchoHandler` too. */
export async function echo(channel: Channel): Promise<void> {
  while (await channel.waitForMessage()) {
    while (!channel.needsDrain && sendBack(channel, channel.readingDocument()));
    if (channel.needsDrain) await channel.drain();
  }
}

function sendBack(channel: Channel, document: ReadingDocument): boolean {
  if (!document.isPresent) return false;
  const { data, readAt, writeAt } = document.wire.bytes;
  channel.writeBytes(data.subarray(readAt, writeAt), document.isMetaData ? AS_META_DATA : undefined);
  document.close();
  return true;
}
