// Which of a queue's messages `dump` prints.
import type { ChronicleQueue } from '../store/queue/chronicle-queue.js';
import type { ExcerptTailer } from '../store/queue/tailer.js';
import type { Wire } from '../wire/wire.js';
import { UsageError } from './io.js';

export interface SelectionFlags {
  readonly fromIndex?: string;
  readonly last?: string;
  readonly event?: readonly string[];
  readonly follow?: boolean;
}

export interface Selection {
  readonly tailer: ExcerptTailer;
  isWanted(wire: Wire): boolean;
}

export function hasSelection({ fromIndex, last, event, follow }: SelectionFlags): boolean {
  return [fromIndex, last, event, follow].some((flag) => flag !== undefined);
}

export function select(queue: ChronicleQueue, { fromIndex, last, event }: SelectionFlags): Selection {
  const tailer = queue.createTailer();
  const isWanted = (wire: Wire): boolean => event === undefined || hasEvent(wire, event);
  if (fromIndex !== undefined) tailer.moveNear(parseInteger('--from-index', fromIndex));
  if (last !== undefined) {
    let left = parseInteger('--last', last);
    let start: bigint | undefined;
    tailer.toEnd();
    const backward = queue.createTailer().direction('backward').toEnd();
    const count = (wire: Wire): void => {
      if (!isWanted(wire)) return;
      start = backward.index;
      left--;
    };
    while (left > 0n && backward.readDocument(count));
    if (start !== undefined) tailer.moveNear(start);
  }
  return { tailer, isWanted };
}

/** Whether no self-describing message could start as this one does. */
export function isRaw({ bytes }: Wire): boolean {
  return bytes.data[bytes.readAt] <= 0x7f;
}

/** Any event of the message counts, since history or the start of a chain may come first. */
function hasEvent(wire: Wire, names: readonly string[]): boolean {
  if (isRaw(wire)) return false;
  const { reader } = wire.format;
  const start = reader.position;
  let name = wire.readEventName();
  for (; name !== null && !names.includes(name); name = wire.readEventName()) wire.valueIn.skipValue();
  wire.valueIn.reset();
  reader.position = start;
  return name !== null;
}

export function parseInteger(flag: string, text: string): bigint {
  if (/^(?:\d+|0x[\da-f]+)$/i.test(text)) return BigInt(text);
  throw new UsageError(`${flag} takes a whole number, in decimal or as 0x and hex, not ${text}`);
}
