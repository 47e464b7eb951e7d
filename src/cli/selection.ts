// Which of a queue's messages `dump` prints.
import type { MethodTable } from '../methods/method-table.js';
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

export function select(queue: ChronicleQueue, { fromIndex, last, event }: SelectionFlags, schema: unknown): Selection {
  const tailer = queue.createTailer();
  const names = event && withMethodIds(event, schema);
  const isWanted = (wire: Wire): boolean => names === undefined || hasEvent(wire, names);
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

/** A method that has an id is stored under that, so with a schema of methods either spelling stands for both. */
function withMethodIds(events: readonly string[], schema: unknown): readonly string[] {
  const root = (schema as { readonly table?: MethodTable } | undefined)?.table;
  const tables = new Set(root === undefined ? [] : [root]);
  const names = [...events];
  for (const table of tables) {
    for (const method of table.names?.map((name) => table.find(name)) ?? []) {
      if (method?.next !== undefined) tables.add(method.next);
      const spellings = method?.id === undefined ? [] : [method.name, String(method.id)];
      if (spellings.some((it) => events.includes(it))) names.push(...spellings);
    }
  }
  return names;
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
