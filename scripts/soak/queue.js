import assert from 'node:assert/strict';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ChronicleQueue } from 'chronicle-wire-ts/store';
import { verifyQueue } from '../../dist/store/queue/repair/verify-queue.js';
import { killWriters } from './kills.js';
import { batchSizeOf, fillerOf } from './queue-messages.js';

const WRITER = fileURLToPath(new URL('queue-writer.js', import.meta.url));

/**
 * Kills writers of a queue in `folder`, and throws unless all is well afterwards.
 * @param java with it, every `java.every`th writer is a Java process, and Java reads and appends at the end
 */
export async function soakQueue({ folder, kills, seed, java }) {
  const [path, ledger, start] = [join(folder, 'queue'), join(folder, 'ledger'), Date.now()];
  const isJava = (writer) => java !== undefined && writer % java.every === 2 && batchSizeOf(writer) === 1;
  const commandOf = (writer) => [
    ...(isJava(writer) ? java.commandOf('SoakCommands') : [process.execPath, WRITER]),
    ...[path, ledger, writer, start],
  ];
  const returned = await killWriters({ kills, seed, ledger, commandOf });

  const { counts, digest } = readAll(path, kills);
  returned.forEach((count, writer) => {
    // The kill may have come between an append and its entry in the ledger.
    const isRight = [count, count + batchSizeOf(writer)].includes(counts[writer]);
    assert.ok(isRight, `writer ${writer} saw ${count} appends return, and the queue has ${counts[writer]}`);
  });
  const messages = counts.reduce((sum, count) => sum + count, 0);
  const { files } = verifyQueue(path, { damage: assert.ifError, remark() {} });
  if (java !== undefined) {
    assert.equal(await java.ask('SoakCommands.digest', path), digest);
    await java.ask('SoakCommands.appendOne', path, kills, start);
    const after = readAll(path, kills + 1);
    assert.deepEqual(after.counts, [...counts, 1]);
    assert.equal(await java.ask('SoakCommands.digest', path), after.digest);
  }
  return { kills, javaKills: returned.filter((_, writer) => isJava(writer)).length, messages, files };
}

/** Each writer's messages must be whole, in order, and where the index says. */
function readAll(path, writers) {
  const queue = ChronicleQueue.open(path, { readOnly: true });
  try {
    const [tailer, seeker] = [queue.createTailer(), queue.createTailer()];
    const counts = new Array(writers).fill(0);
    let [total, hash] = [0, 0];
    const read = ({ valueIn, bytes }) => {
      const [writer, n, { index }] = [valueIn.int32(), valueIn.int32(), tailer];
      assert.equal(n, counts[writer]++);
      assert.equal(valueIn.text(), fillerOf(writer, n));
      assert.equal(bytes.readRemaining, 0);
      for (const part of [Number(index >> 32n), Number(index & 0xffff_ffffn), writer, n]) hash = (hash * 31 + part) | 0;
      if (total++ % 97 !== 0) return;
      assert.ok(seeker.moveToIndex(index));
      seeker.readDocument((wire) => assert.deepEqual([wire.valueIn.int32(), wire.valueIn.int32()], [writer, n]));
    };
    while (tailer.readDocument(read));
    assert.equal(queue.countExcerpts(), total);
    return { counts, digest: `${total} ${hash}` };
  } finally {
    queue.close();
  }
}
