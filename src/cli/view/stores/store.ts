// What the viewer needs of a queue, a log or a map: messages by position.
import type { TokenSink } from '../../../wire/format.js';
import type { StoreFacts, StoreKind } from '../protocol.js';

/** The event of a map's entry that has gone, and so has no value. */
export const DELETED = '(deleted)';

export type Content = (sink: TokenSink) => void;

/** Lent to a visitor, and not valid after its turn. */
export interface Message {
  readonly data: Uint8Array;
  /** Whether `data` is self-describing binary wire, as far as the store can tell. */
  readonly isBinaryWire: boolean;
  readonly file: string;
  /** Where `data` lies in the file, if that is known. */
  readonly offset: number | undefined;
  /** Stands in for the name that the content starts with. */
  readonly event?: string | undefined;
  /** A map's key, whose value is the content. */
  readonly key?: Content;
  /** Throws if the message is damaged. */
  readonly content: Content;
  /** Whether the content comes through a schema, with which its text reads back to the same values. */
  readonly fitsSchema?: () => boolean;
}

/** Returns whether to go on. */
export type Visitor = (message: Message, position: number) => boolean;

/** `lastRevised` is for a message that was still being written. After `replaced`, the store must be opened anew. */
export type StoreChange = 'none' | 'lastRevised' | 'replaced';

export interface Store {
  readonly kind: StoreKind;
  /** How many messages have been found. */
  readonly count: number;
  /** Whether `countMore` has work to do. */
  readonly isCounting: boolean;
  /** Finds more messages, until about this time by `performance.now()`. */
  countMore(deadline: number): void;
  /** Looks at the files again. Throws if they are gone. */
  refresh(): StoreChange;
  /** Visits the messages from this position on. One that cannot be read is visited too. */
  read(from: number, visit: Visitor): void;
  labelOf(position: number): string;
  /** The message with this label, or else the nearest after it. */
  locate(label: string): { position: number; isExact: boolean };
  describe(): StoreFacts;
  close(): void;
}

export function unreadable(
  error: unknown,
  file: string,
  data: Uint8Array = new Uint8Array(),
  offset?: number,
): Message {
  const content = (): never => {
    throw error;
  };
  return { data, isBinaryWire: false, file, offset, content };
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
