import type { Bytes } from '../bytes/bytes.js';
import { EVENT_NAME } from '../wire/binary/codes.js';
import {
  type ArgumentsCodec,
  type Callable,
  clashOfMethods,
  type Method,
  type MethodTable,
  type Shortcut,
} from './method-table.js';

const SHORTCUT_SLOTS = 256;

/** After an event's code come its id, or the length and the first letter of its name. */
function slotOf(data: Uint8Array, at: number): number {
  return (data[at + 1] * 37 + (data[at] === EVENT_NAME ? data[at + 2] : 0)) & (SHORTCUT_SLOTS - 1);
}

type Properties = Record<string, unknown>;

/** The methods of `defineMethods`. Only they are here, so no name in data reaches anything else. */
export class DeclaredTable implements MethodTable {
  readonly names: string[] = [];
  private readonly methods: Method[] = [];
  private readonly byEvent = new Map<string, Method>();

  /** By a hash of the start of their events. Of two that collide, the first is kept. */
  private readonly shortcuts = new Array<Shortcut | undefined>(SHORTCUT_SLOTS).fill(undefined);

  add(method: Method): void {
    for (const event of method.id === undefined ? [method.name] : [method.name, String(method.id)]) {
      const other = this.byEvent.get(event) ?? method;
      if (other !== method) throw clashOfMethods(other.name, method.name, event);
      this.byEvent.set(event, method);
    }
    this.methods.push(method);
    this.names.push(method.name);
    const { shortcut } = method;
    if (shortcut === undefined) return;
    const { binary } = shortcut.event;
    const data = new Uint8Array(binary.length);
    binary.put(new DataView(data.buffer), 0);
    this.shortcuts[slotOf(data, 0)] ??= shortcut;
  }

  findShortcut({ data, view, readAt, readLimit }: Bytes): Shortcut | undefined {
    if (readAt + 3 > readLimit) return undefined;
    const shortcut = this.shortcuts[slotOf(data, readAt)];
    if (shortcut === undefined) return undefined;
    const { binary } = shortcut.event;
    return readAt + binary.length < readLimit && binary.isAt(view, readAt) ? shortcut : undefined;
  }

  find(event: string): Method | undefined {
    return this.byEvent.get(event);
  }

  findChained(event: string): Method | undefined {
    return this.byEvent.get(event);
  }

  /** A handler does not have a method merely because every object has one of that name. */
  functionOf(receiver: unknown, name: string): Callable | undefined {
    if (typeof receiver !== 'object' || receiver === null) return undefined;
    const value = (receiver as Properties)[name];
    if (typeof value !== 'function' || value === (Object.prototype as Properties)[name]) return undefined;
    return name === 'constructor' && !Object.hasOwn(receiver, name) ? undefined : (value as Callable);
  }

  codecFor(method: Method): ArgumentsCodec {
    return method.codec;
  }

  createWriter(functionFor: (method: Method) => Callable): object {
    return Object.fromEntries(this.methods.map((method) => [method.name, functionFor(method)]));
  }
}
