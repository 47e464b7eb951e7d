import { show, within } from '../bytes/wire-error.js';
import type { Codec } from '../wire/codec.js';
import { failAt, hasEntry } from '../wire/tokens.js';
import { HISTORY_ID, HISTORY_NAME, historyCodec, isHistoryEvent } from './history-codec.js';
import type { Method, MethodTable } from './method-table.js';

interface Event {
  readonly kind: Omit<Method, 'codec'> & { readonly codec: Codec };
  readonly value: unknown;
}

const HISTORY: Event['kind'] = { name: HISTORY_NAME, id: HISTORY_ID, codec: historyCodec, next: undefined };

/** The events of one document, as a value that can go from one format to another. */
export function callsCodec(root: MethodTable): Codec<Event[]> {
  return {
    write(sink, events) {
      for (const { kind, value } of events) {
        sink.event(kind.name, kind.id);
        kind.codec.write(sink, value);
      }
    },

    read(reader) {
      const events: Event[] = [];
      for (reader.openRoot(); hasEntry(reader); ) {
        const at = reader.position;
        const name = String(reader.key());
        const method = events.at(-1)?.kind.next?.find(name) ?? root.find(name);
        const kind = method ?? (isHistoryEvent(name) ? HISTORY : undefined);
        if (kind === undefined) throw failAt(reader, 'TYPE_MISMATCH', `the schema has no method ${show(name)}`, at);
        try {
          events.push({ kind, value: kind.codec.read(reader) });
        } catch (error) {
          throw within(error, name);
        }
      }
      return events;
    },
  };
}
