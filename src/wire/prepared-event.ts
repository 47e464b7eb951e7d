import { Bytes } from '../bytes/bytes.js';
import { ConstantBytes } from '../bytes/constant-bytes.js';
import { BinaryWriter } from './binary/binary-writer.js';

/** The name of an event that is written often, with its bytes in BINARY worked out once. */
export class PreparedEvent {
  readonly binary: ConstantBytes;

  constructor(
    readonly name: string,
    readonly id: number | undefined,
  ) {
    const bytes = Bytes.elastic(32);
    new BinaryWriter(bytes, {}).event(name, id);
    this.binary = new ConstantBytes(bytes.toUint8Array());
  }
}
