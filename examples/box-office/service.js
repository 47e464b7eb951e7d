// Sells the seats of shows. It knows nothing of wires or queues: it takes calls, and makes calls on `out`.
import { defineMethods, Marshallable } from 'chronicle-wire-ts';
import { z } from 'zod';

export class Show extends Marshallable.define('Show', {
  name: z.string(),
  seats: z.int32().positive(),
  priceInCents: z.int32().nonnegative(),
}) {}

export class Booking extends Marshallable.define('Booking', {
  id: z.int(),
  show: z.string(),
  customer: z.string(),
  seats: z.int32().positive().default(1),
}) {}

export const methods = defineMethods({ open: [Show], book: [Booking], cancel: [z.int()] });

const Customer = defineMethods({
  confirmed: [z.object({ id: z.int(), totalInCents: z.int() })],
  declined: [z.int(), z.string()],
  refunded: [z.int()],
});

export const outputMethods = defineMethods({
  to: { args: [z.string()], returns: Customer },
  seatsLeft: [z.string(), z.int32()],
});

export const variations = {
  dropMessage: true,
  doubleMessage: true,
  dropField: true,
  overrideField: { 'book.seats': [0] },
};

export default class BoxOffice {
  #out;
  #shows = new Map();
  #bookings = new Map();

  constructor(out) {
    this.#out = out;
  }

  open({ name, seats, priceInCents }) {
    if (this.#shows.has(name)) throw new Error(`${name} is on sale already`);
    this.#shows.set(name, { seatsLeft: 0, priceInCents });
    this.#addSeats(name, seats);
  }

  book({ id, show: name, customer, seats }) {
    const show = this.#shows.get(name);
    const reply = this.#out.to(customer);
    if (this.#bookings.has(id)) return reply.declined(id, 'the id is in use');
    if (show === undefined) return reply.declined(id, 'there is no such show');
    if (seats > show.seatsLeft) return reply.declined(id, 'too few seats are left');
    this.#bookings.set(id, { name, customer, seats });
    reply.confirmed({ id, totalInCents: seats * show.priceInCents });
    return this.#addSeats(name, -seats);
  }

  cancel(id) {
    const booking = this.#bookings.get(id);
    if (booking === undefined) throw new RangeError(`there is no booking ${id}`);
    this.#bookings.delete(id);
    this.#out.to(booking.customer).refunded(id);
    this.#addSeats(booking.name, booking.seats);
  }

  #addSeats(name, seats) {
    const show = this.#shows.get(name);
    show.seatsLeft += seats;
    this.#out.seatsLeft(name, show.seatsLeft);
  }
}
