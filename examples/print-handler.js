// A handler for `cwire replay`. Exporting `methods` makes the arguments typed; without it they are plain values.
export { Trading as methods } from './trading.js';

export default {
  order({ id, side, qty, symbol, price, time }) {
    console.log(`order ${id}: ${side} ${qty} ${symbol} at ${price}, time ${time} ns`);
  },
  cancel(symbol, id) {
    console.log(`cancel ${id}: ${symbol}`);
  },
};
