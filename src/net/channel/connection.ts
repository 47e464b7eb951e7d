// A socket after the handshake. The client may end its half and read on. The gateway's end is the end of both, and
// says how much its handler read. With Java, TCP's own end stands for either.
import type { Socket } from 'node:net';
import { WireError } from '../../bytes/wire-error.js';
import { META_DATA } from '../../wire/documents/header.js';
import { FrameReader } from '../frames/frame-reader.js';
import { ioError } from '../frames/io-error.js';
import { Outbox } from '../frames/outbox.js';
import { Wakeup } from '../wakeup.js';
import { type Control, encodeControl, isControl, parseControl, parseTestMessage } from './control.js';
import type { Terms } from './handshake.js';
import type { ChannelSettings } from './options.js';
import { describeForPeer, errorFromPeer } from './peer-errors.js';
import { linger } from './sockets.js';
import { Watchdog } from './watchdog.js';

interface Peer {
  readonly url: string;
  readonly isGateway: boolean;
  /** Undefined for Java, which takes no control frames. */
  readonly terms: Terms | undefined;
}

export class Connection {
  readonly frames: FrameReader;
  readonly outbox: Outbox;
  readonly changes: Wakeup = new Wakeup();
  /** Aborts when no more documents will come. */
  readonly inputEnd: AbortController = new AbortController();
  /** Resolves when the socket has closed, well or not. */
  readonly closed: Promise<void>;
  failure: WireError | undefined;
  /** Whether a call has thrown the failure. */
  isFailureKnown = false;
  /** How many of this side's documents the gateway's handler had read at its end. */
  countReadByPeer: number | undefined;
  private readonly watchdog: Watchdog;
  private hasPeerEnded = false;
  private hasEnded = false;
  private isPaused = false;
  private lastTestTime = 0n;

  /** @param rest what arrived with the header */
  constructor(
    private readonly socket: Socket,
    readonly peer: Peer,
    readonly settings: ChannelSettings,
    rest: Uint8Array,
  ) {
    const { maxFrameBytes } = settings;
    this.frames = new FrameReader({ maxFrameBytes, intercept: (content) => this.intercept(content) });
    this.outbox = new Outbox((chunk, done) => socket.write(chunk, done));
    this.watchdog = new Watchdog(this, settings, peer.terms?.timeoutMs);
    this.closed = new Promise((resolve) => {
      const finish = (): void => {
        this.onClose();
        resolve();
      };
      if (socket.closed) process.nextTick(finish);
      else socket.once('close', finish);
    });
    socket.on('error', (error) => this.onBreak(error));
    socket.on('end', () => this.onHangUp());
    socket.on('data', (chunk) => this.receive(chunk)).resume();
    this.receive(rest);
    if (socket.readableEnded) this.onHangUp();
  }

  /** False at a clean end. */
  expectMore(): boolean {
    this.checkHealthy();
    this.relieve();
    return !this.inputEnd.signal.aborted;
  }

  /** Reads on once the backlog has shrunk. */
  relieve(): void {
    if (!this.isPaused || this.frames.unreadBytes > this.settings.highWaterBytes / 2) return;
    this.isPaused = false;
    this.socket.resume();
  }

  checkHealthy(): void {
    if (this.failure === undefined) return;
    this.isFailureKnown = true;
    throw this.failure;
  }

  checkWritable(): void {
    this.checkHealthy();
    if (this.hasEnded) throw new WireError('CLOSED', `the channel with ${this.peer.url} is closed`);
  }

  checkMetaData(content: Uint8Array): void {
    if (isControl(content)) throw new WireError('INVALID_USE', 'metadata cannot start with the field cwire');
  }

  sendControl(control: Control): void {
    if (this.peer.terms !== undefined && this.socket.writable) this.outbox.add(encodeControl(control), META_DATA);
  }

  /** @param readCount how many data documents this side has read */
  end(readCount: number): void {
    if (this.hasEnded || this.failure !== undefined) return;
    this.hasEnded = true;
    this.sendControl({ kind: 'end', count: BigInt(readCount) });
    this.outbox.flush();
    if (this.peer.isGateway) {
      if (this.peer.terms === undefined) this.socket.end();
      return;
    }
    this.stopReading();
    if (this.peer.terms === undefined) this.socket.destroySoon();
    else this.socket.end();
  }

  stopReading(): void {
    this.frames.discard();
    this.relieve();
    this.endInput();
  }

  /** Fails, and tells the peer why after all that was written. */
  refuse(error: unknown): void {
    if (this.failure !== undefined) return;
    this.sendControl({ kind: 'error', ...describeForPeer(error) });
    this.outbox.flush();
    this.fail(ioError(`the channel with ${this.peer.url} failed`, error));
    linger(this.socket, this.settings.timeoutMs);
  }

  /** Fails at once. */
  destroy(error: WireError): void {
    this.fail(error);
    this.socket.destroy();
  }

  canHearPeer(): boolean {
    return this.peer.terms !== undefined && !this.isPaused;
  }

  onIdle(): void {
    this.frames.trim();
    this.outbox.trim();
    this.sendControl({ kind: 'heartbeat' });
  }

  onTimeout(reason: string): void {
    this.destroy(new WireError('TIMEOUT', `${this.peer.url} ${reason}`));
  }

  private fail(error: WireError): void {
    this.failure ??= error;
    this.outbox.abandon();
    this.endInput();
  }

  private endInput(): void {
    this.inputEnd.abort();
    this.changes.wake();
  }

  private receive(chunk: Uint8Array): void {
    if (this.failure !== undefined) return;
    this.watchdog.hear();
    try {
      this.frames.push(chunk);
    } catch (error) {
      this.refuse(error);
      return;
    }
    const { unreadBytes } = this.frames;
    if (unreadBytes > 0) this.changes.wake();
    if (unreadBytes < this.settings.highWaterBytes) return;
    this.isPaused = true;
    this.socket.pause();
  }

  private intercept(content: Uint8Array): boolean {
    if (this.peer.terms === undefined) return this.answerTestMessage(content);
    const control = parseControl(content);
    if (control?.kind === 'error') this.destroy(errorFromPeer(control, this.peer.url));
    else if (control?.kind === 'end') this.onPeerEnd(Number(control.count));
    else return control?.kind === 'heartbeat';
    return true;
  }

  /** Java returns each test message that is newer than the last, so the same rule here ends the exchange. */
  private answerTestMessage(content: Uint8Array): boolean {
    const time = parseTestMessage(content);
    if (time === undefined) return false;
    const hasRoom = this.socket.writable && this.outbox.unsentBytes < this.settings.maxBufferedBytes;
    if (time > this.lastTestTime && hasRoom) {
      this.lastTestTime = time;
      this.outbox.add(content, META_DATA);
    }
    return true;
  }

  /** @param count how many documents the peer read, if it said */
  onPeerEnd(count?: number): void {
    this.hasPeerEnded = true;
    if (this.peer.isGateway) {
      this.countReadByPeer = count;
      this.hasEnded = true;
      // What is unsent would never be read.
      this.outbox.abandon();
      this.socket.destroy();
    }
    this.endInput();
  }

  private get isOver(): boolean {
    return this.hasEnded && (this.hasPeerEnded || !this.peer.isGateway);
  }

  private onHangUp(): void {
    if (this.isOver || this.failure !== undefined) return;
    try {
      this.frames.checkComplete();
    } catch (error) {
      this.onBreak(error);
      return;
    }
    if (this.peer.terms !== undefined) this.onBreak('it was closed without notice');
    else if (this.peer.isGateway && this.outbox.unsentBytes > 0) this.onBreak('it was closed with output unsent');
    else this.onPeerEnd();
  }

  private onBreak(cause: unknown): void {
    if (!this.isOver) this.destroy(ioError(`the connection with ${this.peer.url} failed`, cause));
  }

  private onClose(): void {
    this.onBreak('it was closed without notice');
    this.watchdog.stop();
    this.outbox.abandon();
  }
}
