import { closeSync, fsyncSync, openSync } from 'node:fs';
import { withFile } from './io-error.js';

/** Syncing a new file does not put its name on the disk. This does. */
export function flushFolder(path: string): void {
  withFile(path, () => {
    const fd = openSync(path, 'r');
    try {
      fsyncSync(fd);
    } finally {
      closeSync(fd);
    }
  });
}
