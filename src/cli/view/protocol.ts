// What the server tells the page. A position counts a store's messages from 0, and a row counts those that pass the
// filter. Indexes travel as text, since a JSON number would round them.

export type StoreKind = 'queue' | 'log' | 'map';

export interface Filter {
  /** None stands for all. */
  readonly events: readonly string[];
  readonly text: string;
}

export interface Tailer {
  readonly name: string;
  /** The index that it reads next. */
  readonly label: string;
  readonly position: number;
  readonly behind: number;
}

export interface StoreFacts {
  readonly facts: readonly string[];
  /** What is wrong with the store, or is not shown. */
  readonly notices: readonly string[];
  readonly tailers: readonly Tailer[];
}

/** How many messages of some kind each stretch of the store has. */
export interface Series {
  readonly count: number;
  readonly buckets: readonly number[];
}

export interface EventSeries extends Series {
  readonly name: string;
}

export interface OpenState extends StoreFacts {
  readonly failure?: undefined;
  readonly kind: StoreKind;
  /** Changes when positions come to mean other messages. */
  readonly generation: string;
  /** Changes when a row that was sent may have changed. */
  readonly revision: number;
  readonly count: number;
  readonly isCounting: boolean;
  /** The labels of the first and last messages. */
  readonly range: readonly string[];
  readonly surveyed: number;
  readonly bucketSize: number;
  readonly events: readonly EventSeries[];
  /** Absent with no filter. */
  readonly matches: (Series & { readonly searched: number }) | undefined;
}

export type State = { readonly name: string } & (OpenState | { readonly failure: string });

export interface Row {
  readonly position: number;
  /** A queue's index, a log's document number or a map's key. */
  readonly label: string;
  readonly event: string;
  readonly line: string;
  readonly size: number;
  readonly isUnreadable: boolean;
}

export interface Location {
  readonly position: number;
  /** That of the first match at or after the position, as far as the search has come. */
  readonly row: number;
  /** Whether the message itself is in that row. */
  readonly isListed: boolean;
  /** Whether the store has the very index that was asked for. */
  readonly isExact: boolean;
}

export type TextFormat = 'yaml' | 'json';

export interface TextPane {
  readonly text: string;
  readonly isCut: boolean;
  readonly error: string | undefined;
  readonly notes: readonly string[];
}

export interface HexLine {
  /** From the start of the message. */
  readonly offset: number;
  readonly depth: number;
  readonly digits: string;
  readonly remark: string;
  /** Whether it is a field's name, whose value is on the next line. */
  readonly isName: boolean;
}

export interface Detail extends Row, Record<TextFormat, TextPane> {
  readonly place: string;
  readonly hex: { readonly lines: readonly HexLine[]; readonly isCut: boolean };
}
