import { randomBytes } from 'node:crypto';
import { fstatSync, readFileSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { flushFolder } from '../../store/mapped/flush-folder.js';
import { OpenFile } from '../../store/mapped/open-file.js';
import { tryLockByte } from '../../store/mapped/os.js';

export function randomId(): string {
  return randomBytes(8).toString('hex');
}

/** A small file whose lock keeps a second process from the same job, and which holds one word for good. */
export class Claim {
  private readonly file: OpenFile;
  /** Empty until it is set. */
  word: string;
  /** Tells the file from a copy of it. The device is left out, as its number may change at a restart. */
  readonly inode: string;

  /** @param job completes "another process is already …" */
  constructor(path: string, job: string) {
    const file = new OpenFile(path, 'create', 0);
    this.file = file;
    try {
      if (!file.call((fd) => tryLockByte(fd, 0n, 'exclusive'))) {
        throw file.error('LOCKED', `another process or call is already ${job}`);
      }
      this.word = file.call((fd) => readFileSync(fd, 'utf8')).trim();
      this.inode = file.call((fd) => fstatSync(fd, { bigint: true })).ino.toString(16);
    } catch (error) {
      file.close();
      throw error;
    }
  }

  /** Sets the word if there is none, and returns the one that stands. */
  settle(word: string): string {
    if (this.word !== '') return this.word;
    this.file.call((fd) => writeSync(fd, `${word}\n`, 0));
    this.file.flush();
    flushFolder(dirname(this.file.path));
    this.word = word;
    return word;
  }

  close(): void {
    this.file.close();
  }
}
