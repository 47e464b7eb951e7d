import { mismatch } from '../bytes/wire-error.js';
import type { DocumentOut } from '../wire/documents/document.js';
import { Wire } from '../wire/wire.js';
import { type Methods, type MethodWriter, tableOf } from './define-methods.js';
import type { Call, Method, MethodTable } from './method-table.js';

/**
 * Returns an object on which each call writes one document.
 * A chain such as `to('LMAX').book(book)` is written whole by its last call, so an unfinished one leaves nothing.
 */
export function methodWriter<M extends Methods>(out: DocumentOut, methods: M): MethodWriter<M> {
  if (typeof out?.writeDocument !== 'function') throw mismatch('a wire or an appender', out);
  if (out instanceof Wire) out.prepareForMethodWriter();
  return writerOf(out, tableOf(methods), []) as MethodWriter<M>;
}

function writerOf(out: DocumentOut, table: MethodTable, chain: readonly Call[]): object {
  return Object.fromEntries(table.methods.map((method) => [method.name, sender(out, method, chain)]));
}

function sender(out: DocumentOut, method: Method, chain: readonly Call[]): (...args: unknown[]) => unknown {
  const { next } = method;
  if (next !== undefined) return (...args) => writerOf(out, next, [...chain, { method, args }]);
  return (...args) => {
    out.writeDocument((wire) => {
      for (const earlier of chain) writeCall(wire, earlier.method, earlier.args);
      writeCall(wire, method, args);
    });
  };
}

function writeCall(wire: Wire, { name, id, codec }: Method, args: unknown[]): void {
  wire.valueOut.named(name, true, id).emit(codec, args);
}
