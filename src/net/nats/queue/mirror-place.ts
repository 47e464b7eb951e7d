// What a mirror keeps in the queue's folder. The stream's last message says where to resume, so none of it need be fresh.
//
//   nats-out-<stream>.id     the queue's id, and the lock
//   nats-out-<stream>.json   { version: 1, origin, sequence, index, inode }: one message's place on both sides, and
//                            the inode of the .id file, by which a copy of the folder is known
//   tailer nats-out-<stream> at the last message that is stored, so that retention keeps that one's file
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WireError } from '../../../bytes/wire-error.js';
import { flushFolder } from '../../../store/mapped/flush-folder.js';
import { withFile } from '../../../store/mapped/io-error.js';
import { acquireSavedIndex, type SavedIndex } from '../../../store/queue/named-tailers.js';
import type { QueueContext } from '../../../store/queue/queue-context.js';
import { Claim, randomId } from '../claim.js';
import { type Stamp, showIndex } from './stream-format.js';

const VERSION = 1;

export interface Anchor extends Stamp {
  readonly sequence: number;
}

export class MirrorPlace {
  readonly id: string;
  private readonly claim: Claim;
  private readonly hold: SavedIndex;
  private readonly anchorPath: string;
  /** The first index beyond the anchor's file. */
  private anchorEnd = 0n;

  constructor(
    private readonly queue: QueueContext,
    stream: string,
    takeOver: boolean,
  ) {
    // A tailer's name has no case.
    const name = `nats-out-${stream.toLowerCase()}`;
    const { table } = queue.writable();
    this.anchorPath = join(queue.path, `${name}.json`);
    this.claim = new Claim(join(queue.path, `${name}.id`), `mirroring the queue to stream ${stream}`);
    try {
      this.id = this.claim.settle(randomId());
      this.hold = acquireSavedIndex(table, name, false);
      this.checkIsOriginal(stream, takeOver);
    } catch (error) {
      this.claim.close();
      throw error;
    }
  }

  /** What is left to count from once a stream has dropped all its messages. */
  loadAnchor(): (Anchor & { readonly inode: unknown }) | undefined {
    const file = this.anchorPath;
    if (!existsSync(file)) return undefined;
    const text = withFile(file, () => readFileSync(file, 'utf8'));
    try {
      const { version, origin, sequence, index, inode } = JSON.parse(text);
      if (version === VERSION && typeof origin === 'string' && Number.isSafeInteger(sequence)) {
        return { origin, sequence, index: BigInt(index), inode };
      }
    } catch (cause) {
      throw new WireError('MALFORMED', "the mirror's place is damaged", { file }, { cause });
    }
    throw new WireError('UNSUPPORTED', `the mirror's place is not in format ${VERSION}`, { file });
  }

  /** Whether more than a first message has been stored. */
  hasPassedFirst(): boolean {
    const anchor = this.loadAnchor();
    return anchor !== undefined && (anchor.sequence > 1 || this.hold.load() > anchor.index);
  }

  saveAnchor({ origin, sequence, index }: Anchor): void {
    const { anchorPath, queue } = this;
    const draft = `${anchorPath}.new`;
    const text = `${JSON.stringify({ version: VERSION, origin, sequence, index: showIndex(index), inode: this.claim.inode })}\n`;
    withFile(anchorPath, () => {
      writeFileSync(draft, text, { flush: true });
      renameSync(draft, anchorPath);
    });
    flushFolder(queue.path);
    this.anchorEnd = queue.schedule.indexOf(queue.schedule.addressOf(index).cycle + 1, 0);
    this.hold.store(index);
  }

  /** The anchor moves on before retention is let into its file. */
  noteStored(origin: string, sequence: number, index: bigint): void {
    if (index >= this.anchorEnd) this.saveAnchor({ origin, sequence, index });
    else this.hold.store(index);
  }

  close(): void {
    this.claim.close();
  }

  /** Two copies that have gone their own ways would mix their messages in the stream, under one origin. */
  private checkIsOriginal(stream: string, takeOver: boolean): void {
    const anchor = this.loadAnchor();
    if (anchor === undefined || anchor.inode === this.claim.inode) return;
    if (!takeOver) {
      const reason = `the queue is a copy of one that was mirrored to stream ${stream}; if that one never will be again, set takeOver`;
      throw new WireError('LOCKED', reason, { file: this.queue.path });
    }
    this.saveAnchor(anchor);
  }
}
