export type DocumentKind = 'data' | 'metaData';

/** How documents are marked off from each other in the bytes. */
export interface Framing {
  /** Moves the write position to where a reader will look for the next document. */
  seekEnd?(): void;
  /** Starts a document at the write position. */
  begin(isMetaData: boolean, isNotComplete: boolean): void;
  commit(): void;
  /** Confines reading to the next document. Undefined if there is none yet. */
  open(): DocumentKind | undefined;
  /** Whether `open` has stopped at a document that is marked as not complete. */
  isNotCompleteNext?(): boolean;
  /** Moves past the open document. */
  close(): void;
}
