// What is lost of a document that is read through a schema, and then written in some format.
import { show } from '../../bytes/wire-error.js';
import type { Codec } from '../codec.js';
import type { Change, FormatReader, UntypedScalar } from '../format.js';
import { BINARY_LOSSES, type Losses, TEXT_LOSSES } from '../losses.js';
import type { Warnings } from '../warnings.js';

/**
 * Warns of what the codec drops. A scalar that it converts has only taken the type that the schema asks for.
 * @param keptField one that the caller stores by other means
 */
export function readThroughSchema(
  reader: FormatReader,
  codec: Pick<Codec, 'read'>,
  losses: Losses,
  warnings: Warnings,
  keptField?: string,
): unknown {
  const changes: Change[] = [];
  reader.changes = changes;
  let value: unknown;
  try {
    value = codec.read(reader);
  } finally {
    reader.changes = undefined;
  }
  const reasons = new Map<number, string>();
  for (const change of changes) {
    if (change.kind === 'field' && keptField !== undefined && change.name === keptField) continue;
    const reason = describe(change, losses);
    // A codec that looks ahead meets the same thing twice.
    if (reason !== undefined) reasons.set(change.at, reason);
  }
  for (const [at, reason] of reasons) warnings.loss(reason, { line: reader.placeOf(at).line });
  return value;
}

function describe({ kind, name, scalar }: Change, losses: Losses): string | undefined {
  if (kind === 'tag') return `through a schema, the tag !${name} is dropped`;
  if (kind === 'field')
    return `through a schema, ${name === undefined ? 'unread data' : `the unread field ${show(name)}`} is dropped`;
  if (kind === 'untypedKey' && losses.hasOnlyStringKeys) return `in ${losses.name}, a key becomes a string`;
  if (scalar === undefined) return undefined;
  const blurred = scalar.keepsSpelling ? undefined : blurredInJavaScript(scalar);
  if (blurred !== undefined) return `in a field of any type, ${blurred}`;
  const lost = losses.scalar(scalar.kind, scalar.value, scalar.digits);
  return lost && `in ${losses.name}, ${lost}`;
}

function blurredInJavaScript({ kind, value, digits }: UntypedScalar): string | undefined {
  const isWhole = Number.isSafeInteger(value) && !Object.is(value, -0);
  return (
    TEXT_LOSSES.scalar(kind, value, digits) ??
    BINARY_LOSSES.scalar(kind, value, digits) ??
    (isWhole ? 'a whole float becomes an integer' : undefined)
  );
}
