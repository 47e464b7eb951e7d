import { basename } from 'node:path';
import { ChronicleQueue } from '../store/queue/chronicle-queue.js';
import { countInCycle } from '../store/queue/counts.js';
import { diskBytesOf } from '../store/queue/retention.js';
import { convert } from '../wire/convert/convert.js';
import { isFolder, type Streams } from './io.js';
import { writeToStream } from './output.js';

interface InfoFlags {
  readonly to: 'yaml' | 'json';
}

export async function infoCommand(path: string, { to }: InfoFlags, { stdout }: Streams): Promise<void> {
  const facts = (await isFolder(path)) ? describeFolder(path) : (await import('./map/inspect.js')).describeMap(path);
  await writeToStream(stdout, convert(JSON.stringify(facts), { from: 'json', to }));
}

function describeFolder(path: string): object {
  const queue = ChronicleQueue.open(path, { readOnly: true });
  try {
    return describeQueue(queue);
  } finally {
    queue.close();
  }
}

function hexIndex(index: bigint | undefined): string | null {
  return index === undefined ? null : `0x${index.toString(16)}`;
}

function describeQueue(queue: ChronicleQueue): object {
  const { context } = queue;
  const { schedule, metadata } = context;
  const files = schedule.listCycles().map((cycle) => ({
    name: basename(schedule.pathOf(cycle)),
    starts: new Date(schedule.startOf(cycle)).toISOString(),
    firstIndex: hexIndex(schedule.indexOf(cycle, 0)),
    messages: countInCycle(context, cycle),
    diskBytes: diskBytesOf(schedule.pathOf(cycle)),
  }));
  const owner = metadata?.writeLock.owner();
  return {
    layout: context.isOld ? 'version 4 or early version 5, read-only' : 'version 5',
    rollCycle: queue.rollCycle,
    epoch: queue.epoch,
    sourceId: queue.sourceId,
    messages: files.reduce((sum, file) => sum + file.messages, 0),
    diskBytes: files.reduce((sum, file) => sum + file.diskBytes, 0),
    firstIndex: hexIndex(queue.firstIndex()),
    lastIndex: hexIndex(queue.lastIndex()),
    writeLock: owner === undefined ? null : { pid: owner.pid, state: owner.state },
    tailers: [...queue.namedTailers()].map(([name, index]) => ({
      name,
      index: hexIndex(index),
      unread: queue.countExcerpts(index),
    })),
    files,
  };
}
