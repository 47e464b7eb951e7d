// npm run soak -- [queue] [map] [--kills 1000] [--seed 1] [--no-java]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { javaCommand, startJudge } from '../../interop/test/judge.js';
import { soakMap } from './map.js';
import { soakQueue } from './queue.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    kills: { type: 'string', default: '1000' },
    seed: { type: 'string', default: '1' },
    'no-java': { type: 'boolean', default: false },
  },
});
const judge = values['no-java'] ? undefined : startJudge();
const java = judge && { ask: judge.ask, commandOf: javaCommand, every: 20 };
try {
  for (const [name, soak] of Object.entries({ queue: soakQueue, map: soakMap })) {
    if (positionals.length > 0 && !positionals.includes(name)) continue;
    // A failure leaves the folder to be looked at.
    const folder = mkdtempSync(join(tmpdir(), 'cwire-soak-'));
    console.log(`${name}: working in ${folder}`);
    console.log(
      `${name}: passed`,
      await soak({ folder, kills: Number(values.kills), seed: Number(values.seed), java }),
    );
    rmSync(folder, { recursive: true });
  }
} finally {
  await judge?.stop();
}
