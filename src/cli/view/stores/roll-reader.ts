import type { RollFile } from '../../../store/queue/roll-file.js';
import { HEADER_BYTES, LENGTH_MASK, META_DATA } from '../../../wire/documents/header.js';
import type { Decoder } from './decoder.js';
import { FileWindow, int32At } from './file-window.js';
import { type Message, unreadable } from './store.js';

/** How much is shown of a message whose length cannot be right. */
const SAMPLE_BYTES = 4096;

/** Reads one roll file's messages. It takes its bearings at each indexed one, so damage hides only a few. */
export class RollReader {
  private readonly window: FileWindow;
  private size = 0;
  /** Where the last message left off. */
  private next: { sequence: number; position: number } | undefined;

  /** A message that could not be found. Nor can the next, unless it is indexed. */
  private lost: { sequence: number; message: Message } | undefined;

  constructor(
    readonly file: RollFile,
    private readonly decoder: Decoder,
  ) {
    this.window = file.lens.file.call((fd) => new FileWindow(fd));
  }

  /** For when the file may have changed. */
  forget(): void {
    this.window.forget();
    this.next = undefined;
    this.lost = undefined;
  }

  /** @param sequence that of a message which has been written */
  read(sequence: number): Message {
    const { file, window, lost } = this;
    const { path } = file.lens.file;
    if (lost?.sequence === sequence - 1 && sequence % file.header.indexSpacing !== 0) {
      lost.sequence = sequence;
      return lost.message;
    }
    try {
      for (let position = this.find(sequence); ; ) {
        this.next = undefined;
        const head = window.from(position, HEADER_BYTES);
        if (head.length < HEADER_BYTES) throw file.lens.file.error('TRUNCATED', 'the file ends early', position);
        const header = int32At(head, 0);
        const [start, length] = [position + HEADER_BYTES, header & LENGTH_MASK];
        if (header <= 0 || start + length > this.size) return this.broken(position, header);
        position = file.after(position, header);
        if (header & META_DATA) continue;
        this.next = { sequence: sequence + 1, position };
        return this.decoder.message(window.from(start, length).subarray(0, length), path, start);
      }
    } catch (error) {
      this.lost = { sequence, message: unreadable(error, path) };
      return this.lost.message;
    }
  }

  private find(sequence: number): number {
    const { file, next } = this;
    const known = next?.sequence === sequence ? next.position : undefined;
    if (known !== undefined && sequence % file.header.indexSpacing !== 0) return known;
    this.size = file.lens.file.size();
    try {
      const cursor = file.index.floor(sequence) ?? file.start();
      // Stopping just after the message before leaves this one's header to be judged, and shown, by `read`.
      if (cursor.sequence === sequence) return cursor.position;
      const header = file.advance(cursor, sequence - 1);
      if (header > 0) return file.after(cursor.position, header);
      throw file.lens.file.error('MALFORMED', 'the messages break off before this one', cursor.position);
    } catch (error) {
      if (known === undefined) throw error;
      return known;
    }
  }

  private broken(position: number, header: number): Message {
    const { file } = this.file.lens;
    const error =
      header > 0
        ? file.error('TRUNCATED', `the file ends early, inside a message of ${header & LENGTH_MASK} bytes`, position)
        : file.error('MALFORMED', "the message's header is damaged", position);
    return unreadable(error, file.path, this.window.from(position, SAMPLE_BYTES).subarray(0, SAMPLE_BYTES), position);
  }
}
