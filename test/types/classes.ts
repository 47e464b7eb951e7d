// Compiled against the built declarations by types.test.js. It never runs.
import { aliases, defineDynamicEnum, LongConverter, Marshallable, type Wire, WireType, w } from 'chronicle-wire-ts';
import { z } from 'zod';

class Event extends Marshallable.define('Event', { id: z.int(), at: z.date().default(new Date(0)) }) {
  label(): string {
    return `#${this.getField('id')}`;
  }
}
class Fill extends Event.extend('Fill', {
  pair: z.tuple([z.string(), z.int64()]),
  tags: z.set(z.enum(['a', 'b'])),
  size: w.renamed(z.union([z.int(), z.string()]), 'qty').optional(),
  cause: w.renamed(Event, 'parent'),
  link: z.codec(z.string(), z.bigint(), { decode: (text) => BigInt(text), encode: String }),
  mask: w.converted(LongConverter.base16, { bits: 16 }),
  symbol: w.base85(),
}) {}
aliases.add(Fill);

const fields = {
  id: 1,
  pair: ['a', 1n],
  tags: new Set(),
  cause: new Event(),
  link: 1n,
  mask: 1,
  symbol: 1n,
} satisfies ConstructorParameters<typeof Fill>[0];
const fill = new Fill(fields);
fill satisfies Event;
fill satisfies Marshallable;
[fill.label(), fill.cause.label(), fill.pair[0]] satisfies string[];
fill.size satisfies number | string | undefined;
[fill.deepCopy(), fill.reset(), Fill.fromString(''), Fill.fromFile(''), new Event().copyTo(fill)] satisfies Fill[];
fill.setField('mask', 2).getField('at') satisfies Date;
// @ts-expect-error: a field of the parent is missing
new Fill({ ...fields, id: undefined });
// @ts-expect-error: an item of the tuple has the wrong type
new Fill({ ...fields, pair: ['a', 1] });
// @ts-expect-error: a codec's field holds the decoded value
new Fill({ ...fields, link: '1' });
// @ts-expect-error: the value is no option of the union
fill.size = true;
// @ts-expect-error: there is no such field
fill.getField('weight');
fill.setField('id', 2).setField('mask', 1).label() satisfies string;
// @ts-expect-error: a method is no field
fill.getField('label');
// @ts-expect-error: nor is one of Marshallable's
fill.setField('reset', fill.reset);
// @ts-expect-error: the value has the wrong type
fill.setField('id', '1');
// @ts-expect-error: a parent is not its child
new Event() satisfies Fill;
// @ts-expect-error: there is no such option
Marshallable.define('Bad', {}, { unknownFields: 'ignore' });
// @ts-expect-error: a field is no schema
Marshallable.define('Bad', { id: 'int' });

Marshallable.fromString('').setField('any name', 1).getField('any name') satisfies unknown;

class Link extends Marshallable.define('Link', {
  next: z.lazy((): z.ZodType<Link> => z.instanceof(Link)).nullable(),
}) {}
new Link().next?.next satisfies Link | null | undefined;

class Switch extends Marshallable.define('Switch', { reset: z.boolean() }) {}
new Switch({ reset: true }).reset satisfies boolean;

class Greeting extends Marshallable {
  text = '';
  override writeMarshallable(wire: Wire): void {
    wire.write('text').text(this.text);
  }
  override readMarshallable(wire: Wire): void {
    this.text = wire.read('text').text() ?? '';
  }
}
class Sealed extends Event {
  override writeMarshallable(wire: Wire): void {
    super.writeMarshallable(wire);
  }
}
WireType.TEXT.fromString('', z.array(z.instanceof(Sealed)))[0].label() satisfies string;
Greeting.fromString('').text satisfies string;
Marshallable.define('Card', { greeting: Greeting }).fromString('').greeting.text satisfies string;

class Server extends defineDynamicEnum('Server', { priority: z.int32() }) {
  static readonly LN_A = this.updateEnum(new this({ name: 'LN_A', priority: 1 }));
}
[Server.LN_A, ...Server.values()] satisfies Server[];
Server.get('LN_A')?.name satisfies string | undefined;
WireType.TEXT.fromString('', w.asMarshallable(Server)).priority satisfies number;
// @ts-expect-error: the value is of another class
Server.updateEnum(fill);
