import { statSync } from 'node:fs';
import { Bytes } from '../../../bytes/bytes.js';
import { show, WireError } from '../../../bytes/wire-error.js';
import { describeForm } from '../../../store/map/forms.js';
import type { AnyOptions } from '../../../store/map/open-map.js';
import { asMemory } from '../../../store/map/translator.js';
import { UsageError } from '../../io.js';
import { parseArgument } from '../../map/arguments.js';
import { type CommandMap, isTyped, openForCommand } from '../../map/open.js';
import type { StoreFacts } from '../protocol.js';
import {
  type Content,
  DELETED,
  type Message,
  reasonOf,
  type Store,
  type StoreChange,
  unreadable,
  type Visitor,
} from './store.js';

const WIRE_FORMS = ['wire', 'fields', 'tagged'];

/** The keys of one segment, end to end. */
interface KeyRun {
  readonly first: number;
  readonly data: Uint8Array;
  /** Where each key starts, and where the last ends. */
  readonly bounds: Uint32Array;
}

/** A map's entries. Its keys are listed once, so that rows hold still, and each value is read when it is shown. */
export class MapEntries implements Store {
  readonly kind = 'map';
  count = 0;
  private readonly opened: CommandMap;
  private readonly inode: number;
  private readonly runs: KeyRun[] = [];
  private readonly faults: string[] = [];
  private fileSize: number;

  constructor(
    private readonly path: string,
    types: AnyOptions,
  ) {
    ({ ino: this.inode, size: this.fileSize } = statSync(path));
    this.opened = openForCommand(path, { ...types, readOnly: true });
  }

  get isCounting(): boolean {
    return this.runs.length < this.opened.parts.store.header.geometry.actualSegments;
  }

  countMore(deadline: number): void {
    while (this.isCounting && performance.now() < deadline) {
      const [keys, bounds, segment] = [Bytes.elastic(), [0], this.runs.length];
      try {
        for (const key of this.opened.parts.store.keysOf(segment)) bounds.push(keys.write(key).writeAt);
      } catch (error) {
        this.faults.push(`The entries of segment ${segment} are not shown: ${reasonOf(error)}`);
      }
      this.runs.push({ first: this.count, data: keys.toUint8Array(), bounds: Uint32Array.from(bounds) });
      this.count += bounds.length - 1;
    }
  }

  refresh(): StoreChange {
    const { ino, size } = statSync(this.path);
    if (ino !== this.inode || size < this.fileSize) return 'replaced';
    this.fileSize = size;
    return 'none';
  }

  read(from: number, visit: Visitor): void {
    for (let position = from; position < this.count; position++)
      if (!visit(this.message(this.keyAt(position)), position)) return;
  }

  labelOf(position: number): string {
    return String(position + 1);
  }

  locate(label: string): { position: number; isExact: boolean } {
    const { opened } = this;
    const encoded = opened.parts.keys.encode(parseArgument(opened, 'key', label));
    const run = this.runs.at(opened.parts.store.aim(encoded).index);
    const key = encoded.data.subarray(0, encoded.writeAt);
    for (let at = 0; run !== undefined && at < run.bounds.length - 1; at++)
      if (Buffer.compare(keyIn(run, at), key) === 0) return { position: run.first + at, isExact: true };
    const isNew = opened.parts.store.read(encoded);
    throw new UsageError(isNew ? `${show(label)} is not listed yet; reload` : `the map has no key ${show(label)}`);
  }

  describe(): StoreFacts {
    const { store } = this.opened.parts;
    const { key, value } = store.header.forms;
    const notices = [...this.faults];
    const size = this.isCounting || notices.length > 0 ? this.count : store.size();
    if (size !== this.count) notices.push(`The map now has ${size.toLocaleString('en')} entries. Reload to list them.`);
    return { facts: [`keys: ${describeForm(key)}`, `values: ${describeForm(value)}`], notices, tailers: [] };
  }

  close(): void {
    this.opened.map.close();
  }

  private keyAt(position: number): Uint8Array {
    const run = this.runs.findLast(({ first }) => first <= position) as KeyRun;
    return keyIn(run, position - run.first);
  }

  private message(keyData: Uint8Array): Message {
    const { path: file, opened } = this;
    const { store, keys, values } = opened.parts;
    const key: Content = (sink) => opened.codecs.key.write(sink, keys.decodeData(keyData));
    const isBinaryWire = WIRE_FORMS.includes(store.header.forms.value.kind);
    try {
      if (!store.read(asMemory(keyData))) {
        const content: Content = (sink) => sink.comment('deleted since the keys were listed');
        return { file, key, isBinaryWire, data: new Uint8Array(), offset: undefined, event: DELETED, content };
      }
    } catch (error) {
      // An entry that is found, but fails its checksum, has been copied all the same.
      const isCopied =
        error instanceof WireError && error.offset === store.lookup.tier.position + store.lookup.entry.keyAt;
      const { data, offset }: Partial<Message> = isCopied ? this.lastValue() : {};
      return { ...unreadable(error, file, data, offset), key, isBinaryWire };
    }
    const { data, offset } = this.lastValue();
    const content: Content = (sink) =>
      opened.isSet ? sink.scalar('bool', true) : opened.codecs.value.write(sink, values.decodeData(data));
    return {
      file,
      key,
      isBinaryWire,
      data,
      offset,
      event: 'entry',
      content,
      fitsSchema: () => isTyped(opened.codecs.key, opened.codecs.value),
    };
  }

  private lastValue(): Pick<Message, 'data' | 'offset'> {
    const { lookup, valueStart, valueEnd } = this.opened.parts.store;
    return {
      data: lookup.payload.data.subarray(valueStart, valueEnd),
      offset: lookup.tier.position + lookup.entry.valueAt,
    };
  }
}

function keyIn({ data, bounds }: KeyRun, at: number): Uint8Array {
  return data.subarray(bounds[at], bounds[at + 1]);
}
