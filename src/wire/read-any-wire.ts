import { Bytes } from '../bytes/bytes.js';
import { WireError } from '../bytes/wire-error.js';
import { detectFormat, detectFraming } from './convert/detect.js';
import { wireFor } from './convert/document-source.js';
import { Wire } from './wire.js';
import { BinaryWire } from './wires.js';

/** Reads binary, text, YAML, JSON or CSV, whichever the bytes hold when reading starts. It does not write. */
export class ReadAnyWire extends Wire {
  /** The state of the bytes when their format was last decided. */
  private seen = { generation: -1, start: 0, end: 0 };

  constructor(bytes: Bytes = Bytes.elastic()) {
    super(bytes, () => new BinaryWire(bytes).format);
    this.valueOut.emit = (): never => refuseWriting();
  }

  override writeDocument(): never {
    return refuseWriting();
  }

  override writingDocument(): never {
    return refuseWriting();
  }

  /** @internal */
  override noticeClear(): void {
    super.noticeClear();
    const { bytes, seen } = this;
    const { generation, readAt: start, writeAt: end } = bytes;
    // Until something has been consumed, more data may change the answer.
    if (generation === seen.generation && (start !== seen.start || end === seen.end)) return;
    this.seen = { generation, start, end };
    const data = bytes.data.subarray(start, bytes.readLimit);
    const format = detectFormat(data);
    if (format === 'hex' || format === 'dump') {
      this.seen.generation = -1;
      throw new WireError(
        'UNSUPPORTED',
        `the bytes hold a ${format} listing; convert it to binary first`,
        bytes.placeOf(start),
      );
    }
    this.readAs(wireFor(bytes, { format, framing: detectFraming(data, format) }, 'repeatable'));
  }
}

function refuseWriting(): never {
  throw new WireError('INVALID_USE', 'READ_ANY only reads; write with a wire of one format');
}
