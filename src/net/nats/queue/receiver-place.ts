// A receiver ends each batch with a metadata document, so its place is stored with the messages or not at all:
//
//   natsReceived: { version: 1, stream, origin, sequence, digest }
//
// The tailer nats-in-<stream> trails that document. It keeps retention from its file, and says where to look for it.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { Bytes } from '../../../bytes/bytes.js';
import { WireError } from '../../../bytes/wire-error.js';
import type { ExcerptAppender } from '../../../store/queue/appender.js';
import type { ChronicleQueue } from '../../../store/queue/chronicle-queue.js';
import { acquireSavedIndex, type SavedIndex } from '../../../store/queue/named-tailers.js';
import type { Wire } from '../../../wire/wire.js';
import { BinaryWire } from '../../../wire/wires.js';
import { Claim } from '../claim.js';

const EVENT = 'natsReceived';
const VERSION = 1;
const DIGEST_DIGITS = 16;

interface Checkpoint {
  readonly origin: string;
  readonly sequence: number;
  /** Of that message, to tell whether the stream still has the same one there. */
  readonly digest: string;
}

export function digestOf(message: Uint8Array): string {
  return createHash('sha256').update(message).digest('hex').slice(0, DIGEST_DIGITS);
}

export class ReceiverPlace {
  /** That of the last message in the queue. Undefined if it has none of this stream. */
  last: Checkpoint | undefined;
  private readonly claim: Claim;
  private readonly hold: SavedIndex;
  private readonly appender: ExcerptAppender;

  constructor(
    private readonly queue: ChronicleQueue,
    private readonly stream: string,
  ) {
    // A tailer's name has no case.
    const name = `nats-in-${stream.toLowerCase()}`;
    const { table } = queue.context.writable();
    this.claim = new Claim(join(queue.path, `${name}.lock`), `receiving stream ${stream} into the queue`);
    try {
      this.hold = acquireSavedIndex(table, name, false);
      this.last = this.findLast();
      this.appender = queue.createAppender();
    } catch (error) {
      this.claim.close();
      throw error;
    }
  }

  append(messages: readonly Uint8Array[], checkpoint: Checkpoint): void {
    const { appender } = this;
    const write = (wire: Wire): void => {
      wire.write('version').int32(VERSION);
      wire.write('stream').text(this.stream);
      wire.write('origin').text(checkpoint.origin);
      wire.write('sequence').int64(checkpoint.sequence);
      wire.write('digest').text(checkpoint.digest);
    };
    appender.writeBatch(() => {
      for (const message of messages) appender.writeBytes(message);
      appender.writeDocument((wire) => wire.writeEventName(EVENT).marshallable(write), { metaData: true });
    });
    this.last = checkpoint;
    this.hold.store(appender.lastIndexAppended);
  }

  close(): void {
    try {
      this.appender.close();
    } finally {
      this.claim.close();
    }
  }

  private findLast(): Checkpoint | undefined {
    const held = this.hold.load();
    // After a power cut, the tailer may be ahead of the messages.
    const found = this.findLastFrom(held) ?? (held === 0n ? undefined : this.findLastFrom(0n));
    if (found !== undefined || held === 0n) return found;
    const reason = `the files that say how much of stream ${this.stream} the queue has had are gone; receive into a new queue`;
    throw new WireError('INVALID_USE', reason, { file: this.queue.path });
  }

  private findLastFrom(index: bigint): Checkpoint | undefined {
    const start = checkpointStart();
    const tailer = this.queue.createTailer({ metaData: true });
    let found: Checkpoint | undefined;
    try {
      for (tailer.moveNear(index); tailer.hasNext(); ) {
        const document = tailer.readingDocument();
        // Others' metadata need not be a document at all.
        if (document.isMetaData && startsWith(document.wire.bytes, start)) found = this.parse(document.wire) ?? found;
        document.close();
      }
      return found;
    } finally {
      tailer.close();
    }
  }

  /** Undefined for another stream's. */
  private parse(document: Wire): Checkpoint | undefined {
    const checkpoint = document.read(EVENT).marshallable((wire) => {
      const version = wire.read('version').int32();
      if (version !== VERSION) {
        const reason = `a receiver's place has format ${version}, from a later release`;
        throw new WireError('UNSUPPORTED', reason, { file: this.queue.path });
      }
      if (wire.read('stream').text() !== this.stream) return null;
      return {
        origin: wire.read('origin').text() ?? '',
        sequence: Number(wire.read('sequence').int64()),
        digest: wire.read('digest').text() ?? '',
      };
    });
    return checkpoint ?? undefined;
  }
}

function checkpointStart(): Uint8Array {
  const wire = new BinaryWire(Bytes.elastic()).useNoFraming();
  wire.writeEventName(EVENT).null();
  return wire.bytes.toUint8Array().subarray(0, -1);
}

function startsWith({ data, readAt, writeAt }: Bytes, start: Uint8Array): boolean {
  return writeAt - readAt > start.length && start.every((byte, i) => data[readAt + i] === byte);
}
