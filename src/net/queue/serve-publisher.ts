import type { ExcerptAppender } from '../../store/queue/appender.js';
import type { ChronicleQueue } from '../../store/queue/chronicle-queue.js';
import type { Job } from '../channel/admission.js';
import type { SocketChannel } from '../channel/channel.js';
import { parseControl } from '../channel/control.js';

/** @internal Appends each document as it came, and answers each request to confirm. */
export function servePublisher(queue: ChronicleQueue): Job {
  const appender = queue.createAppender();
  return {
    reply: { sourceId: queue.sourceId },
    run: (channel) => appendAll(channel, appender).finally(() => appender.close()),
  };
}

async function appendAll(channel: SocketChannel, appender: ExcerptAppender): Promise<void> {
  let hasAppended = false;
  while (await channel.waitForMessage()) {
    for (let document = channel.readingDocument(); document.isPresent; document = channel.readingDocument()) {
      const { isMetaData } = document;
      const { data, readAt, writeAt } = document.wire.bytes;
      const content = data.subarray(readAt, writeAt);
      if (isMetaData && parseControl(content)?.kind === 'confirm') {
        channel.writeDocument((wire) => hasAppended && wire.write('index').int64(appender.lastIndexAppended));
      } else {
        appender.writeBytes(content, { metaData: isMetaData });
        hasAppended ||= !isMetaData;
      }
      document.close();
      if (channel.needsDrain) await channel.drain();
    }
  }
}
