// A file of JSON Lines with a nested record a line, which converts to binary and back to the same bytes.
import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';

function line(id) {
  const price = `${id % 500}.${(id % 9973) * 10 + 1}`;
  const time = 1_676_439_109_856_123_456n + BigInt(id);
  const fills = `[{"venue":"v${id % 7}","qty":${id % 1000}},{"venue":"Zürich","qty":${id % 13}}]`;
  return `{"id":${id},"price":${price},"time":${time},"active":${id % 3 === 0},"note":"order number ${id} of the day","fills":${fills}}\n`;
}

export async function writeOrders(file, leastBytes) {
  function* batches() {
    for (let [size, id] = [0, 0]; size < leastBytes; ) {
      const batch = Buffer.from(Array.from({ length: 1000 }, () => line(id++)).join(''));
      size += batch.length;
      yield batch;
    }
  }
  await pipeline(batches, createWriteStream(file));
}

export async function hashOf(file) {
  const hash = createHash('sha256');
  await pipeline(createReadStream(file), hash);
  return hash.digest('hex');
}
