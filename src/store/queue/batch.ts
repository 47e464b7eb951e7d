// Documents on their way into a file, laid out as they will be there, but for the first header:
//
//   content │ padding │ header │ content │ … │ header │ content
//
// That header is stored last, so readers see all of the documents or none.
import { Bytes } from '../../bytes/bytes.js';
import { WireError } from '../../bytes/wire-error.js';
import { HEADER_BYTES, headerPadding, LENGTH_MASK, META_DATA } from '../../wire/documents/header.js';

export interface Parcel {
  readonly content: Bytes;
  readonly firstHeader: number;
  /** How many of the documents are not metadata. */
  readonly messageCount: number;
  /** From the first header to that of the last message. */
  readonly lastMessageOffset: number;
}

export class Batch implements Parcel {
  readonly content = Bytes.elastic();
  firstHeader = 0;
  messageCount = 0;
  lastMessageOffset = 0;

  add(document: Bytes, flags: number): void {
    const { content } = this;
    const length = document.writeAt;
    const isFirst = this.firstHeader === 0;
    const offset = isFirst ? 0 : HEADER_BYTES + content.writeAt + headerPadding(content.writeAt);
    if (offset + length > LENGTH_MASK) throw new WireError('LIMIT_EXCEEDED', 'a batch must be smaller than 1 GiB');
    if (isFirst) {
      this.firstHeader = length | flags;
    } else {
      while (headerPadding(content.writeAt) > 0) content.put(0);
      content.writeInt32(length | flags);
    }
    content.write(document.data.subarray(0, length));
    if (flags === META_DATA) return;
    this.messageCount++;
    this.lastMessageOffset = offset;
  }
}
