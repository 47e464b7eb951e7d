import { Order } from '../../examples/trading.js';
import { orderFromCells } from '../../test/support/files.js';

export const toRow = (order) => Object.values(order).join('\t');
export const fromRow = (row) => new Order(orderFromCells(row.split('\t')));

/** Parses lines of an index and an order. */
export function parseMessages(text) {
  return text.split('\n').map((line) => {
    const [index, ...cells] = line.split('\t');
    return { index: BigInt(index), order: new Order(orderFromCells(cells)) };
  });
}
