import assert from 'node:assert/strict';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { ChronicleMap } from 'chronicle-wire-ts/store';
import { z } from 'zod';
import { verifyMapFile } from '../../dist/cli/map/inspect.js';
import { killWriters } from './kills.js';
import { keysOf, valuesAfter } from './map-writes.js';

const WRITER = fileURLToPath(new URL('map-writer.js', import.meta.url));

/**
 * Kills writers of a map in `folder`, and throws unless all is well afterwards.
 * @param java with it, Java reads the map at the end, and its own recovery must drop nothing
 */
export async function soakMap({ folder, kills, seed, java }) {
  const [path, ledger] = [join(folder, 'map.cm3'), join(folder, 'ledger')];
  // It is far too small, so that kills also come while it grows.
  ChronicleMap.open(path, {
    key: z.string(),
    value: z.string(),
    entries: 4 * kills,
    segments: 4,
    maxEntryBytes: 200,
  }).close();
  const returned = await killWriters({
    kills,
    seed,
    ledger,
    commandOf: (writer) => [process.execPath, WRITER, path, ledger, writer],
  });

  const map = ChronicleMap.open(path);
  let entries = 0;
  try {
    returned.forEach((steps, writer) => {
      const found = keysOf(writer).map((key) => map.get(key));
      // The kill may have come between a write and its entry in the ledger.
      if (!isDeepStrictEqual(found, valuesAfter(writer, steps + 1)))
        assert.deepEqual(found, valuesAfter(writer, steps));
      entries += found.filter((value) => value !== undefined).length;
    });
    assert.deepEqual([map.size, [...map].length], [entries, entries]);
  } finally {
    map.close();
  }
  verifyMapFile(path, { damage: assert.ifError, remark: assert.ifError });
  if (java !== undefined) {
    for (const command of ['size', 'recover'])
      assert.equal(await java.ask(`MapCommands.${command}`, path), String(entries));
  }
  return { kills, writes: returned.reduce((sum, steps) => sum + steps, 0), entries };
}
