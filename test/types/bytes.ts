import {
  type BoundInt64,
  Bytes,
  type BytesStore,
  defineMethods,
  defineStruct,
  type Infer,
  Marshallable,
  methodWriter,
  WireType,
} from 'chronicle-wire-ts';
import { FileBytes, MappedBytes } from 'chronicle-wire-ts/store';

const bytes = Bytes.elastic();
const file = MappedBytes.open('file', { syncMode: 'SYNC' });
const stores: BytesStore[] = [bytes, bytes.slice(), file, FileBytes.open('file')];
const wide: bigint = stores[0].writeInt48(1, 'BE').readUint64At(0);
const compact: bigint = bytes.readCompact('int64');
file.writeInt32(1).sync().lock({ shared: true }).close();
const wire = WireType.BINARY.apply(file.window());

// @ts-expect-error a wire takes a window of a file
WireType.BINARY.apply(file);
// @ts-expect-error an offset goes to writeInt32At
bytes.writeInt32(8, 1);
// @ts-expect-error an int64 is a bigint
const narrow: number = bytes.getAndAddInt64(0, 1);
// @ts-expect-error there is no such mode
FileBytes.open('file', { syncMode: 'always' });
// @ts-expect-error the memory is not public
bytes.data;

const counter: BoundInt64 = wire.write('counter').int64forBinding(0);
const before: bigint = counter.getAndAdd(1);
// @ts-expect-error an int32 takes no bigint
wire.read('a').int32forBinding().set(1n);
// @ts-expect-error a boolean has no sum
wire.read('a').boolForBinding().getAndAdd(1);

class Tick extends defineStruct('Tick', {
  time: 'int64',
  bid: { type: 'float64', offset: 16 },
  firm: 'bool',
  venue: { type: 'text', length: 4 },
}) {
  get label(): string {
    return `${this.venue} ${this.bid.toFixed(2)}`;
  }
}
const Other = defineStruct('Other', { size: 'int32' });

const ticks = Tick.view(file, { count: 10 });
const labels: string[] = [ticks.dup().label, Tick.allocate(1).slice().label, ...Array.from(ticks, (it) => it.label)];
const time: bigint = ticks.assign({ time: 1 }).toObject().time;
const read: Infer<typeof Tick> = wire.read('tick').object(Tick);
ticks.copyTo(wire.read('tick').marshallable(read));

class Report extends Marshallable.define('Report', { tick: Tick }) {}
const firm: boolean = new Report({ tick: ticks }).tick.firm;
const out = methodWriter(wire, defineMethods({ tick: [Tick] }));
out.tick(ticks);

// @ts-expect-error the field is a bigint
ticks.time = 1;
// @ts-expect-error there is no such field
new Tick({ ask: 1 });
// @ts-expect-error there is no such field
Tick.offsetOf('ask');
// @ts-expect-error another struct
ticks.copyTo(new Other());
// @ts-expect-error another struct
out.tick(new Other());
// @ts-expect-error there is no such type
defineStruct('Bad', { a: 'int128' });
// @ts-expect-error text needs a length
defineStruct('Bad', { a: { type: 'text' } });

export { before, compact, firm, labels, narrow, time, wide };
