import { deepStrictEqual } from 'node:assert';
import { MESSAGES, otherTypes, SHAPES } from '../support/shapes.js';
import { OURS } from './ours.js';
import { PEERS } from './peers.js';

/** Uses every type with a contender, checks that each message comes back whole, and returns one pass over a shape. */
export function prepare(contender, shape) {
  const create = OURS[contender] ?? PEERS[contender];
  for (const other of otherTypes()) {
    const { hold, roundTrip } = create(other);
    const message = hold(other.sample);
    for (let i = 0; i < 200; i++) roundTrip(message);
  }
  const prepared = {};
  for (const [name, { Type, samples, sum }] of Object.entries(SHAPES)) {
    const { hold, roundTrip, sizeOf, comparable = (message) => message } = create({ name, Type });
    const messages = samples().map(hold);
    for (const message of messages) deepStrictEqual(comparable(roundTrip(message)), comparable(message));
    prepared[name] = {
      bytes: messages.reduce((total, message) => total + sizeOf(message), 0) / MESSAGES,
      pass() {
        let total = 0;
        for (let i = 0; i < MESSAGES; i++) total += sum(roundTrip(messages[i]));
        return total;
      },
    };
  }
  return prepared[shape];
}
