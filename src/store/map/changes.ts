/** A change to one key, as it is stored. A value is undefined where there is none. */
export interface RawChange {
  readonly key: Uint8Array;
  readonly previous: Uint8Array | undefined;
  readonly value: Uint8Array | undefined;
}

type Watcher = (change: RawChange) => void;

const byFile = new Map<string, ChangeFeed>();

/** Tells every opening of one map in this thread what any of them changes. */
export class ChangeFeed {
  readonly watchers = new Set<Watcher>();
  private users = 0;
  private readonly backlog: RawChange[] = [];
  private isTelling = false;

  private constructor(private readonly identity: string | undefined) {}

  /** @param identity that of the file, if there is one */
  static acquire(identity: string | undefined): ChangeFeed {
    const feed = byFile.get(identity ?? '') ?? new ChangeFeed(identity);
    if (identity !== undefined) byFile.set(identity, feed);
    feed.users++;
    return feed;
  }

  release(): void {
    if (--this.users === 0) byFile.delete(this.identity ?? '');
  }

  /** Called under the lock, so that changes are noted in their order. */
  note(change: RawChange): void {
    this.backlog.push(change);
  }

  /** Called after the lock. Every watcher hears of every change, in order, even if one throws or makes another. */
  tell(): void {
    const { backlog } = this;
    if (backlog.length === 0 || this.isTelling) return;
    const failures: unknown[] = [];
    this.isTelling = true;
    for (const change of backlog) {
      for (const watcher of [...this.watchers]) {
        try {
          watcher(change);
        } catch (error) {
          failures.push(error);
        }
      }
    }
    backlog.length = 0;
    this.isTelling = false;
    if (failures.length > 0) throw failures[0];
  }
}
