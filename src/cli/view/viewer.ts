import { StoreView } from './store-view.js';
import { reasonOf, type Store } from './stores/store.js';

/** How long background work may keep a request waiting. */
const TURN_MS = 8;

/** Keeps a store open through whatever happens to its files, and works on it between requests. */
export class Viewer {
  private view: StoreView | undefined;
  private failure: unknown;
  private nextTurn: NodeJS.Immediate | undefined;

  /** Throws if the store cannot be opened now. Later, it waits for the store to come back. */
  constructor(private readonly open: () => Store) {
    this.view = new StoreView(open());
    this.wake();
  }

  /** The view as the files now are. */
  refreshed(): StoreView {
    try {
      if (this.view?.refresh() === false) this.drop();
    } catch {
      // Opening it again says best what is wrong, if anything still is.
      this.drop();
    }
    try {
      this.view ??= new StoreView(this.open());
    } catch (error) {
      this.failure = error;
    }
    // A few new messages are then counted before the answer, and the page sees no step back.
    this.view?.store.countMore(performance.now() + TURN_MS);
    return this.current();
  }

  current(): StoreView {
    if (this.view === undefined) throw new Error(reasonOf(this.failure));
    this.wake();
    return this.view;
  }

  drop(): void {
    clearImmediate(this.nextTurn);
    this.nextTurn = undefined;
    this.view?.store.close();
    this.view = undefined;
  }

  private wake(): void {
    this.nextTurn ??= setImmediate(() => {
      this.nextTurn = undefined;
      try {
        if (this.view?.work(performance.now() + TURN_MS)) this.wake();
      } catch (error) {
        this.failure = error;
        this.drop();
      }
    });
  }
}
