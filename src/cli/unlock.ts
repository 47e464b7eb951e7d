import { ChronicleQueue } from '../store/queue/chronicle-queue.js';
import { checkIsQueue, type Streams } from './io.js';

export async function unlockCommand(path: string, { stderr }: Streams): Promise<void> {
  await checkIsQueue(path);
  // Opening to write would make a queue of any folder.
  ChronicleQueue.open(path, { readOnly: true }).close();
  const queue = ChronicleQueue.open(path);
  try {
    const owner = queue.context.writable().writeLock.breakOpen();
    stderr.write(
      owner === undefined ? 'the write lock is not stuck\n' : `freed the write lock of process ${owner.pid}\n`,
    );
  } finally {
    queue.close();
  }
}
