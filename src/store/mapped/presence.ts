import { randomInt } from 'node:crypto';
import { closeSync, openSync } from 'node:fs';
import { withFile } from './io-error.js';
import { isByteLocked, tryLockByte } from './os.js';

/** Tokens start here, above any thread id that Java may keep in the same bits of a lock. */
const FIRST_TOKEN = 2 ** 30;

/**
 * Lets the users of a folder prove that they are alive. Each holds a shared lock on a byte of the folder itself, and
 * the system drops it when its process or worker ends. Unlike a process id, that holds for zombies, reused ids and
 * other PID namespaces. Java locks its files whole, so a lasting lock on one of those would block it.
 */
export class Presence {
  readonly token = randomInt(FIRST_TOKEN, 2 * FIRST_TOKEN);
  private fd: number | undefined;

  constructor(private readonly folder: string) {
    const fd = withFile(folder, () => openSync(folder, 'r'));
    this.fd = fd;
    try {
      withFile(folder, () => tryLockByte(fd, BigInt(this.token), 'shared'));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Whether another's token is still held. Undefined if the number is not a token. */
  isAlive(token: number): boolean | undefined {
    const { fd, folder } = this;
    return token < FIRST_TOKEN || fd === undefined
      ? undefined
      : withFile(folder, () => isByteLocked(fd, BigInt(token)));
  }

  close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
  }
}
