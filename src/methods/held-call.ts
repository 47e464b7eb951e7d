import { WireError, within } from '../bytes/wire-error.js';
import { BinaryWire } from '../wire/wires.js';
import type { Call } from './method-table.js';

/** A call of a chain, which waits for the last. Its arguments are still the caller's, who might change them. */
export interface HeldCall extends Call {
  /** The call as it was made. Absent where no argument can change. */
  readonly encoded?: Uint8Array;
}

export function holdCall(call: Call): HeldCall {
  const canChange = call.args.some((argument) => typeof argument === 'object' && argument !== null);
  return canChange ? { ...call, encoded: encode(call) } : call;
}

export function checkUnchanged(call: HeldCall): void {
  const { encoded } = call;
  if (encoded === undefined) return;
  const now = encode(call);
  if (now.length === encoded.length && now.every((byte, i) => byte === encoded[i])) return;
  throw within(
    new WireError('INVALID_USE', 'an argument was changed before the last call of its chain'),
    call.method.name,
  );
}

function encode({ method, args }: Call): Uint8Array {
  return new BinaryWire().valueOut.named(method.name, true).emit(method.codec, args).bytes.toUint8Array();
}
