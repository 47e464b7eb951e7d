// The three kinds of message that are timed. Each `sum` uses every field, so that no work can be optimised away.
import { LongConverter, Marshallable, w } from 'chronicle-wire-ts';
import { z } from 'zod';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Order } from '../../examples/trading.js';
import { seededRandom } from '../../scripts/soak/kills.js';

export const MESSAGES = 1024;

class Level extends Marshallable.define('Level', { price: z.number(), size: z.int() }) {}

class Book extends Marshallable.define('Book', {
  symbol: w.base85(),
  bids: z.array(Level),
  asks: z.array(Level),
  tags: z.record(z.string(), z.string()),
  last: Order,
}) {}

class Article extends Marshallable.define('Article', {
  id: z.int(),
  language: z.enum(['EN', 'DE', 'RU', 'JA']),
  author: z.string(),
  title: z.string(),
  url: z.string(),
  body: z.string(),
}) {}

const TAGS = { venue: ['LSE', 'NYSE', 'XETRA'], state: ['open', 'auction', 'halted'], feed: ['A', 'B'], tier: ['top'] };
const WORDS = {
  EN: 'the market opened higher after a quiet night, and volumes rose in every "major" pair until noon.',
  DE: 'die Börse eröffnete höher, während größere Käufer über Mittag zurückhaltend blieben.',
  RU: 'рынок открылся ростом после спокойной ночи, и объёмы выросли к полудню.',
  JA: '市場は 静かな 夜の 後に 高く 始まり、 正午まで 取引量が 増えました。 📈',
};
const LANGUAGES = ['EN', 'EN', 'EN', 'EN', 'DE', 'DE', 'RU', 'JA'];

function chooser(seed) {
  const random = seededRandom(seed);
  const below = (bound) => Math.floor(random() * bound);
  return { below, oneOf: (list) => list[below(list.length)] };
}

function sampleBooks() {
  const { below, oneOf } = chooser(2);
  const levels = (from, step) =>
    Array.from({ length: 3 + below(5) }, (_, i) => new Level({ price: (from + i * step) / 1e4, size: 1 + below(1e5) }));
  return sampleOrders(MESSAGES).map((last) => {
    const middle = 10_000 + below(10_000);
    const tags = Object.entries(TAGS).slice(0, 2 + below(3));
    return new Book({
      symbol: LongConverter.base85.parse(last.symbol),
      bids: levels(middle - 1, -1),
      asks: levels(middle + 1, 1),
      tags: Object.fromEntries(tags.map(([name, values]) => [name, oneOf(values)])),
      last,
    });
  });
}

function sampleArticles() {
  const { below, oneOf } = chooser(3);
  return Array.from({ length: MESSAGES }, (_, id) => {
    const language = oneOf(LANGUAGES);
    const words = WORDS[language].split(' ');
    const text = (count) => Array.from({ length: count }, () => oneOf(words)).join(' ');
    const token = () => below(36 ** 5).toString(36);
    return new Article({
      id,
      language,
      author: [oneOf(['desk', 'büro', 'отдел', '編集部']), token()].join('-'),
      title: text(8 + below(6)),
      url: ['https://example.com/news', language.toLowerCase(), id, token(), token(), token()].join('/'),
      body: Array.from({ length: 2 + below(3) }, () => text(30 + below(30))).join('\n'),
    });
  });
}

const sumOfOrder = ({ id, symbol, side, price, qty, active, time, account }) =>
  id + symbol.length + side.length + price + qty + (active ? 1 : 0) + (time ? 1 : 0) + account.length;

function sumOfBook({ symbol, bids, asks, tags, last }) {
  let sum = (symbol ? 1 : 0) + sumOfOrder(last);
  for (const { price, size } of bids) sum += price + size;
  for (const { price, size } of asks) sum += price + size;
  return sum + tags.venue.length + tags.state.length;
}

const sumOfArticle = ({ id, language, author, title, url, body }) =>
  id + language.length + author.length + title.length + url.length + body.length;

export const SHAPES = {
  Order: { Type: Order, samples: () => sampleOrders(MESSAGES), sum: sumOfOrder },
  Book: { Type: Book, samples: sampleBooks, sum: sumOfBook },
  Article: { Type: Article, samples: sampleArticles, sum: sumOfArticle },
};

/** A copy made of plain objects, in which `int64` stands in for each bigint. */
export function toPlain(value, int64 = (bigint) => bigint) {
  if (typeof value === 'bigint') return int64(value);
  if (Array.isArray(value)) return value.map((item) => toPlain(item, int64));
  if (typeof value !== 'object') return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, toPlain(field, int64)]));
}

const OTHER_FIELDS = [
  { kind: 'int', schema: z.int32(), value: 70_000 },
  { kind: 'double', schema: z.number(), value: 0.25 },
  { kind: 'string', schema: z.string(), value: 'some text' },
  { kind: 'boolean', schema: z.boolean(), value: true },
];

/** Twenty more types, which every contender uses before it is timed, as an application would. */
export function otherTypes() {
  return Array.from({ length: 20 }, (_, n) => {
    const fields = Array.from({ length: 2 + (n % 7) }, (_, i) => ({
      name: `f${n}x${i}`,
      ...OTHER_FIELDS[(n + i) % 4],
    }));
    const byName = (part) => Object.fromEntries(fields.map((field) => [field.name, field[part]]));
    const name = `Other${n}`;
    const Type = class extends Marshallable.define(name, byName('schema')) {};
    return { name, fields, Type, sample: new Type(byName('value')) };
  });
}
