// A key-value bucket holds one map.
//
//   map            the header of the map's file, with the NATS header  Cwire-Map: 1 <map's id> <filling or ready>
//   k<base64url>   for each key's stored bytes, its value's stored bytes
import type { StreamConfig } from '@nats-io/jetstream';
import type { MsgHdrs } from '@nats-io/transport-node';
import { show, WireError } from '../../../bytes/wire-error.js';
import { describeForm } from '../../../store/map/forms.js';
import { type MapHeader, parseHeader, TEXT_AT } from '../../../store/map/header.js';

const HEADER = 'Cwire-Map';
const VERSION = '1';
const OPERATION = 'KV-Operation';
const ENTRY = /^k[\w-]*$/;

export const DELETION: readonly [string, string] = [OPERATION, 'DEL'];

export interface Description {
  readonly id: string;
  /** Whether the bucket has had every entry of that map. */
  readonly isReady: boolean;
  readonly data: Uint8Array;
  readonly header: MapHeader;
}

export function isDeletion(headers: MsgHdrs | undefined): boolean {
  return headers?.has(OPERATION) === true;
}

export class BucketFormat {
  readonly stream: string;
  readonly label: string;
  readonly descriptionSubject: string;
  private readonly prefix: string;

  constructor(readonly name: string) {
    this.stream = `KV_${name}`;
    this.label = `bucket ${name}`;
    this.prefix = `$KV.${name}.`;
    this.descriptionSubject = `${this.prefix}map`;
  }

  subjectOf(key: Uint8Array): string {
    return `${this.prefix}k${Buffer.from(key).toString('base64url')}`;
  }

  /** Undefined for a subject that is not an entry's. */
  keyOf(subject: string): Uint8Array | undefined {
    const name = subject.slice(this.prefix.length);
    return ENTRY.test(name) ? Buffer.from(name.slice(1), 'base64url') : undefined;
  }

  descriptionHeader(id: string, isReady: boolean): [string, string] {
    return [HEADER, `${VERSION} ${id} ${isReady ? 'ready' : 'filling'}`];
  }

  /** Undefined if it has been deleted. */
  readDescription(headers: MsgHdrs | undefined, data: Uint8Array): Description | undefined {
    if (isDeletion(headers)) return undefined;
    const [version, id, state] = (headers?.get(HEADER) ?? '').split(' ');
    if (version === '' || data.length < TEXT_AT) throw this.notAMap();
    if (version !== VERSION) {
      throw new WireError('UNSUPPORTED', `${this.label} has format ${show(version)}, from a later release`);
    }
    return { id, isReady: state === 'ready', data, header: parseHeader(data) };
  }

  notAMap(): WireError {
    return new WireError('INVALID_USE', `${this.label} holds something other than a map`);
  }

  /** Old values would take a replica back in time, and entries that expire would be missing from it. */
  checkConfig({ max_msgs_per_subject: history, max_age: ttl }: StreamConfig): void {
    if (history === 1 && !ttl) return;
    throw new WireError('INVALID_USE', `to hold a map, ${this.label} needs a history of 1 and no time to live`);
  }

  checkTypes({ header }: Description, own: MapHeader, file: string | undefined): void {
    const describe = ({ forms }: MapHeader): string => `${describeForm(forms.key)} to ${describeForm(forms.value)}`;
    const identify = ({ forms, geometry }: MapHeader): string =>
      JSON.stringify([forms, geometry.keySize, geometry.valueSize]);
    if (identify(header) === identify(own)) return;
    throw new WireError('TYPE_MISMATCH', `${this.label} maps ${describe(header)}, and the map ${describe(own)}`, {
      file,
    });
  }
}
