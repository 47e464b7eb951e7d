import { Marshallable } from 'chronicle-wire-ts';
import { ChronicleMap, ChronicleQueue, ChronicleSet, type MapMarshaller } from 'chronicle-wire-ts/store';
import { z } from 'zod';

class Quote extends Marshallable.define('Quote', { bid: z.number() }) {}

const quotes = ChronicleMap.open('a', {
  key: z.string(),
  value: Quote,
  defaultValue: (key) => new Quote({ bid: key.length }),
});
quotes.get('a')?.bid satisfies number | undefined;
quotes satisfies Map<string, Quote>;
// @ts-expect-error The key is a string.
quotes.get(1);
// @ts-expect-error The value is a Quote.
quotes.set('a', 1.5);
// @ts-expect-error So is a sample.
ChronicleMap.open('a', { key: z.string(), value: Quote, averageValue: 'text' });
// @ts-expect-error A map in memory has no header to give its types.
ChronicleMap.inMemory({ key: z.string() });

const dates: MapMarshaller<Date> = {
  name: 'Date',
  write: (bytes, date) => bytes.writeFloat64(date.getTime()),
  read: (bytes) => new Date(bytes.readFloat64()),
};
ChronicleMap.open('a', { key: 'raw', value: dates }) satisfies ChronicleMap<Uint8Array, Date>;
ChronicleMap.open('a') satisfies ChronicleMap<unknown, unknown>;
ChronicleMap.open('a', { key: z.string(), value: z.bigint() }).counter('a').addAndGet(1) satisfies bigint;
ChronicleSet.open('a', { key: z.int() }) satisfies Iterable<number>;

const tailer = ChronicleQueue.open('a', { sync: 'each' }).createTailer({ name: 'a' });
for await (const { index } of tailer.follow({ signal: AbortSignal.timeout(1) })) index satisfies bigint;
// @ts-expect-error There is no such direction.
tailer.direction('up');
