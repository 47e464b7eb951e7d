import { WireError } from '../../bytes/wire-error.js';
import type { WireType } from '../../wire/wire-type.js';
import { isPlainBinary } from '../frames/wire-types.js';
import { type Address, urlOf } from './address.js';
import { Connection } from './connection.js';
import { checkAccepted, classOfHandler, encodeHeader, type Fields } from './handshake.js';
import type { ChannelSettings } from './options.js';
import { openSocket, receiveHeader } from './sockets.js';

export interface Call {
  readonly handler: string;
  readonly fields: Fields;
  readonly wireType: WireType;
  /** Gives up on the handshake. */
  readonly signal: AbortSignal;
}

export interface Answer {
  readonly connection: Connection;
  /** Those of the gateway's reply. */
  readonly fields: Fields;
}

/** The client's half of the handshake. */
export async function dial(address: Address, settings: ChannelSettings, call: Call): Promise<Answer> {
  const { wireType, signal } = call;
  const { timeoutMs, maxFrameBytes, token } = settings;
  const url = urlOf(address);
  const terms = { wireType: wireType.name, timeoutMs, maxFrameBytes, token };
  const request = encodeHeader({ name: classOfHandler(call.handler), fields: call.fields, terms });
  const socket = openSocket(address, settings, request);
  const closed = (): WireError => new WireError('CLOSED', `the channel with ${url} was closed while it was opening`);
  const giveUp = (): unknown => socket.destroy(closed());
  signal.addEventListener('abort', giveUp);
  try {
    const { header, rest } = await receiveHeader(socket, url, timeoutMs);
    if (signal.aborted) throw closed();
    checkAccepted(header, url);
    if (header.terms === undefined ? !isPlainBinary(wireType) : header.terms.wireType !== wireType.name)
      throw new WireError('UNSUPPORTED', `${url} speaks ${header.terms?.wireType ?? 'only BINARY'}, not ${wireType}`);
    const connection = new Connection(socket, { url, isGateway: true, terms: header.terms }, settings, rest);
    return { connection, fields: header.fields };
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    signal.removeEventListener('abort', giveUp);
  }
}
