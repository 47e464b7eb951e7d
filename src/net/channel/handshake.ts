// Java's handshake: each side sends one binary metadata frame, the client first.
//
//   header: !<the handler's class> { <its fields>, cwire: { wireType, timeoutMs, maxFrameBytes, token } }
//   header: !<OkHeader>            { <any fields>, cwire: { wireType, timeoutMs, maxFrameBytes } }
//        or !<ErrorHeader>         { errorMsg, code }
//
// Java steps over fields that it does not know, and sends no `cwire`, which is how it is recognised.
import { checkBetween, checkString } from '../../bytes/arguments.js';
import { mismatch, show, WireError } from '../../bytes/wire-error.js';
import { HEADER_BYTES, LENGTH_MASK, META_DATA } from '../../wire/documents/header.js';
import { isPlainData } from '../../wire/schemaless/plain-objects.js';
import { LEAST_FRAME_LIMIT } from '../frames/limits.js';
import { checkTimeout } from './options.js';
import { buildOwnDocument, parseOwnDocument } from './own-documents.js';
import { errorFromPeer, type PeerError } from './peer-errors.js';

export type Fields = Readonly<Record<string, unknown>>;

/** What one end tells the other about itself. */
export interface Terms {
  readonly wireType: string;
  readonly timeoutMs: number;
  readonly maxFrameBytes: number;
  readonly token?: string | undefined;
}

export interface Header {
  /** The handler that is asked for, or the kind of reply. */
  readonly name: string;
  readonly fields: Fields;
  /** Undefined from Java. */
  readonly terms: Terms | undefined;
}

/** Java's gateway takes no more. */
const MOST_HEADER_BYTES = 0xffff;
const TERMS_FIELD = 'cwire';
const WIRE_PACKAGE = 'net.openhft.chronicle.wire.channel';
const QUEUE_PACKAGE = 'net.openhft.chronicle.queue.channel';
const OK = `${WIRE_PACKAGE}.OkHeader`;
const ERROR = `${WIRE_PACKAGE}.ErrorHeader`;
const REDIRECT = `${WIRE_PACKAGE}.RedirectHeader`;
const JAVA_HANDLERS = new Map([
  ['echo', `${WIRE_PACKAGE}.echo.EchoHandler`],
  ['publish', `${QUEUE_PACKAGE}.PublishHandler`],
  ['subscribe', `${QUEUE_PACKAGE}.SubscribeHandler`],
]);

/** The name under which a handler is asked for. */
export function classOfHandler(name: string): string {
  return JAVA_HANDLERS.get(name) ?? name;
}

export function encodeHeader({ name, fields, terms }: Header): Uint8Array {
  if (Object.hasOwn(fields, TERMS_FIELD)) throw new WireError('INVALID_USE', `no field can be called ${TERMS_FIELD}`);
  const all = terms === undefined ? fields : { ...fields, [TERMS_FIELD]: { ...terms, token: terms.token ?? null } };
  const frame = buildOwnDocument((wire) =>
    wire.writeDocument(() => wire.write('header').typedMarshallable(name, () => wire.writeAllAsMap(all)), {
      metaData: true,
    }),
  );
  const length = frame.length - HEADER_BYTES;
  if (length <= MOST_HEADER_BYTES) return frame;
  throw new WireError('LIMIT_EXCEEDED', `the header has ${length} bytes, and the limit is ${MOST_HEADER_BYTES}`);
}

export function encodeAcceptance(fields: Fields, terms: Terms | undefined): Uint8Array {
  return encodeHeader({ name: OK, fields, terms });
}

export function encodeRefusal({ code, message }: PeerError): Uint8Array {
  return encodeHeader({ name: ERROR, fields: { errorMsg: message, code }, terms: undefined });
}

/** Parses the first bytes of a connection, and says how many it used. Undefined until the header is whole. */
export function parseHeader(input: Uint8Array): { header: Header; length: number } | undefined {
  if (input.length < HEADER_BYTES) return undefined;
  const prefix = new DataView(input.buffer, input.byteOffset).getInt32(0, true);
  if ((prefix & ~MOST_HEADER_BYTES) !== META_DATA) {
    const reason = 'the input does not start with the header of a channel; it may be TLS or HTTP';
    throw new WireError('MALFORMED', reason, { offset: 0 });
  }
  const length = HEADER_BYTES + (prefix & LENGTH_MASK);
  if (input.length < length) return undefined;
  const header = parseOwnDocument('the header', input.subarray(HEADER_BYTES, length), (wire): Header => {
    const event = wire.readEventName();
    if (event !== 'header') throw mismatch('the field "header"', event);
    const name = wire.valueIn.typePrefix();
    if (name === null) throw new WireError('MALFORMED', 'it has no type');
    const entries = wire.valueIn.marshallable((inner) => inner.readAllAsMap()) ?? [];
    const { [TERMS_FIELD]: terms, ...fields }: Fields = Object.fromEntries(
      [...entries].map(([key, value]) => [checkString(key), value]),
    );
    return { name, fields, terms: terms === undefined ? undefined : checkTerms(checkFields(terms)) };
  });
  return { header, length };
}

/** Throws unless the gateway's reply lets the channel go on. A Java handler may accept with a class of its own. */
export function checkAccepted({ name, fields }: Header, url: string): void {
  const text = (value: unknown): string => (typeof value === 'string' ? value : show(value));
  if (name === ERROR) throw errorFromPeer({ code: text(fields.code), message: text(fields.errorMsg) }, url);
  if (name !== REDIRECT) return;
  // Following it would take the token to a host that the caller never named.
  const places = Array.isArray(fields.locations) ? fields.locations.map(text) : [];
  throw new WireError('REFUSED', `${url} redirects to ${places.join(' or ') || 'nowhere'}`);
}

export function checkFields(fields: unknown): Fields {
  if (!isPlainData(fields)) throw mismatch('an object of fields', fields);
  return fields as Fields;
}

function checkTerms({ wireType, timeoutMs, maxFrameBytes, token }: Fields): Terms {
  return {
    wireType: checkString(wireType),
    timeoutMs: checkTimeout('timeoutMs', timeoutMs as number),
    maxFrameBytes: checkBetween('maxFrameBytes', maxFrameBytes as number, LEAST_FRAME_LIMIT, LENGTH_MASK),
    token: token === undefined || token === null ? undefined : checkString(token),
  };
}
