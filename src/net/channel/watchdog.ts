import type { Outbox } from '../frames/outbox.js';
import type { ChannelSettings } from './options.js';

const TICKS_IN_A_TIMEOUT = 4;

interface Watched {
  readonly outbox: Outbox;
  /** False for a peer that sends no heartbeats, and while back-pressure holds them up. */
  canHearPeer(): boolean;
  /** Nothing has been written for a tick. */
  onIdle(): void;
  onTimeout(reason: string): void;
}

/** Finds a peer that has gone. It counts ticks and not time, so a pause of this process is not blamed on the peer. */
export class Watchdog {
  private readonly timer: ReturnType<typeof setInterval>;
  private readonly tickMs: number;
  private silentMs = 0;
  private stalledMs = 0;
  private lastSentBytes = 0;

  constructor(
    private readonly watched: Watched,
    private readonly settings: ChannelSettings,
    peerTimeoutMs = Infinity,
  ) {
    const shortest = Math.min(settings.timeoutMs, settings.stallTimeoutMs, peerTimeoutMs);
    this.tickMs = Math.floor(shortest / TICKS_IN_A_TIMEOUT);
    this.timer = setInterval(() => this.tick(), this.tickMs);
  }

  hear(): void {
    this.silentMs = 0;
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private tick(): void {
    const { watched, tickMs } = this;
    const { timeoutMs, stallTimeoutMs } = this.settings;
    const { sentBytes, unsentBytes } = watched.outbox;
    const canHear = watched.canHearPeer();
    const isStill = sentBytes === this.lastSentBytes;
    this.lastSentBytes = sentBytes;
    this.silentMs = canHear ? this.silentMs + tickMs : 0;
    this.stalledMs = !canHear && isStill && unsentBytes > 0 ? this.stalledMs + tickMs : 0;
    if (this.silentMs > timeoutMs) watched.onTimeout(`was silent for ${timeoutMs} ms, the limit set by timeoutMs`);
    else if (this.stalledMs > stallTimeoutMs)
      watched.onTimeout(`took nothing for ${stallTimeoutMs} ms, the limit set by stallTimeoutMs`);
    else if (isStill && unsentBytes === 0) watched.onIdle();
  }
}
