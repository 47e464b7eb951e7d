import type { Streams } from './io.js';

const QUIET_MS = 1000;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const ERASE_LINE = '\r\x1b[K';

/** A bar on a terminal, once work has lasted a second. Anywhere else it writes nothing. */
export class Progress {
  private readonly startedAt = milliseconds();
  private drawnAt = this.startedAt + QUIET_MS - REDRAW_MS;
  private readonly isWanted: boolean;
  private isShown = false;

  /** @param isOnStdout whether the data goes to standard output, where a terminal would mix it with the bar */
  constructor(
    private readonly streams: Streams,
    isOnStdout: boolean,
  ) {
    this.isWanted = streams.stderr.isTTY === true && !(isOnStdout && streams.stdout.isTTY);
  }

  update(doneBytes: number, totalBytes: number | undefined): void {
    const now = milliseconds();
    if (!this.isWanted || now < this.drawnAt + REDRAW_MS) return;
    const { stderr } = this.streams;
    const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;
    let line = `${megabytes(doneBytes)}, ${megabytes((doneBytes * 1000) / (now - this.startedAt))}/s`;
    if (totalBytes) {
      const share = Math.min(doneBytes / totalBytes, 1);
      line = `[${'#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '.')}] ${Math.floor(share * 100)}% ${line}`;
    }
    stderr.write(ERASE_LINE + line.slice(0, (stderr.columns || 80) - 1));
    this.drawnAt = now;
    this.isShown = true;
  }

  erase(): void {
    if (this.isShown) this.streams.stderr.write(ERASE_LINE);
    this.isShown = false;
  }
}

/** Node loads `performance` when it is first used, which a small conversion would notice. */
function milliseconds(): number {
  return process.uptime() * 1000;
}
