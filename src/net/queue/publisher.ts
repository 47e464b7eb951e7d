/// <reference lib="esnext.disposable" preserve="true" />
import { WireError } from '../../bytes/wire-error.js';
import { WireType } from '../../wire/wire-type.js';
import { SocketChannel } from '../channel/channel.js';
import type { Answer } from '../channel/dial.js';
import type { DocumentSender } from '../frames/sender.js';
import { toSourceId } from './indexes.js';

/** Appends to a gateway's queue. It never reconnects, as sending again could append a message twice. */
export interface Publisher extends DocumentSender, AsyncDisposable {
  /** That of the queue. */
  readonly sourceId: number;
  /** Resolves once all that was written before is in the queue, to the index of the last such message. */
  confirm(): Promise<bigint | undefined>;
  /** Resolves once all that was written is in the queue, unless another call has thrown a failure already. */
  close(): Promise<void>;
}

/** @internal */
export class QueuePublisher extends SocketChannel implements Publisher {
  readonly sourceId: number;
  /** Answers come in the order of the requests. */
  private lastAnswer: Promise<unknown> = Promise.resolve();

  constructor({ connection, fields }: Answer) {
    super(connection, WireType.BINARY);
    this.sourceId = toSourceId(fields.sourceId);
  }

  async confirm(): Promise<bigint | undefined> {
    const { source } = this;
    if (source.peer.terms === undefined) throw new WireError('UNSUPPORTED', "Java's gateway confirms nothing");
    source.checkWritable();
    source.sendControl({ kind: 'confirm' });
    const answer = this.lastAnswer.then(() => this.readAnswer());
    this.lastAnswer = answer.catch(() => undefined);
    return answer;
  }

  override async close(): Promise<void> {
    this.end();
    // Closing drops what is unread, answers included.
    await this.lastAnswer;
    await super.close();
  }

  private async readAnswer(): Promise<bigint | undefined> {
    if (!(await this.waitForMessage()))
      throw new WireError('CLOSED', `the channel with ${this.source.peer.url} closed before the gateway confirmed`);
    let index: bigint | undefined;
    this.readDocument((wire) => {
      const value = wire.read('index');
      if (value.isPresent()) index = value.int64();
    });
    return index;
  }
}
