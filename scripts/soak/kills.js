// Starts writers in rounds, and kills each with SIGKILL at a random moment while the others go on.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';

const WRITERS_IN_A_ROUND = 3;
const LONGEST_LIFE_MS = 30;
/** These may die before their first write returns. */
const EARLY_SHARE = 0.2;

/** Numbers from 0 up to 1, by Park and Miller's rule. */
export function seededRandom(seed) {
  let state = (seed % 2_147_483_646) + 1;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/**
 * A writer prints a line when it is ready, starts when it is sent one, and prints another once it is at work.
 * After each write that has returned, it stores its count as an int32 in its slot of the mapped `ledger` file.
 * It gives up after a minute, in case it has been orphaned. Returns those counts.
 * @param commandOf gives the command and arguments of the writer with this number
 */
export async function killWriters({ kills, seed, ledger, commandOf }) {
  const random = seededRandom(seed);
  writeFileSync(ledger, new Uint8Array(4 * kills));
  for (let first = 0; first < kills; first += WRITERS_IN_A_ROUND) {
    const count = Math.min(WRITERS_IN_A_ROUND, kills - first);
    const writers = Array.from({ length: count }, (_, i) => start(commandOf(first + i)));
    try {
      await Promise.all(writers.map(({ isReady }) => isReady));
      await Promise.all(writers.map((writer) => writer.live(random() * LONGEST_LIFE_MS, random() < EARLY_SHARE)));
    } finally {
      for (const { child } of writers) child.kill('SIGKILL');
    }
  }
  const counts = readFileSync(ledger);
  return Array.from({ length: kills }, (_, writer) => counts.readInt32LE(4 * writer));
}

function start([command, ...args]) {
  const child = spawn(command, args);
  let log = '';
  child.stderr.on('data', (chunk) => {
    log += chunk;
  });
  const killed = once(child, 'close').then(([, signal]) => {
    if (signal !== 'SIGKILL') throw new Error(`a writer ended by itself:\n${log}`);
  });
  return {
    child,
    isReady: Promise.race([once(child.stdout, 'data'), killed]),
    async live(millis, isEarly) {
      child.stdin.write('\n');
      if (!isEarly) await Promise.race([once(child.stdout, 'data'), killed]);
      await Promise.race([setTimeout(millis), killed]);
      child.kill('SIGKILL');
      await killed;
    },
  };
}
