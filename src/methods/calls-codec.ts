import { show, within } from '../bytes/wire-error.js';
import type { Codec } from '../wire/codec.js';
import { failAt, hasEntry } from '../wire/tokens.js';
import type { Call, MethodTable } from './method-table.js';

/** The calls of one document, as a value that can go from one format to another. */
export function callsCodec(root: MethodTable): Codec<Call[]> {
  return {
    write(sink, calls) {
      for (const { method, args } of calls) {
        sink.event(method.name, method.id);
        method.codec.write(sink, args);
      }
    },

    read(reader) {
      const calls: Call[] = [];
      for (reader.openRoot(); hasEntry(reader); ) {
        const at = reader.position;
        const event = String(reader.key());
        const method = calls.at(-1)?.method.next?.find(event) ?? root.find(event);
        if (method === undefined) throw failAt(reader, 'TYPE_MISMATCH', `the schema has no method ${show(event)}`, at);
        try {
          calls.push({ method, args: method.codec.read(reader) });
        } catch (error) {
          throw within(error, event);
        }
      }
      return calls;
    },
  };
}
