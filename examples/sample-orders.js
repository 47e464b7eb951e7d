import { Order } from './trading.js';

const SYMBOLS = ['EURUSD', 'GBPUSD', 'USDJPY', 'AAPL', 'MSFT', 'BRK.B', 'XAUUSD', 'ES-DEC26'];
const FIRST_TIME = 1_676_439_109_856_123_456n;

/** Orders in which every field varies. The same count always gives the same orders. */
export function sampleOrders(count) {
  let state = 20_240_229;
  const below = (bound) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % bound;
  };
  return Array.from(
    { length: count },
    (_, id) =>
      new Order({
        id,
        symbol: SYMBOLS[below(SYMBOLS.length)],
        side: below(2) === 0 ? 'BUY' : 'SELL',
        price: (10_000 + below(10_000)) / 10_000,
        qty: 1 + below(5000),
        active: below(2) === 0,
        time: FIRST_TIME + BigInt(id) * 1_000_003n,
        account: `acct-${below(100)}`,
      }),
  );
}
