import { WireError } from 'chronicle-wire-ts';

/** Counts the calls that one input is put through, and keeps each outcome that is not allowed. */
export class Outcomes {
  values = 0;
  errors = 0;
  /** The messages of the errors, less what varies with the place and the data. */
  reasons = new Set();
  finds = [];

  /** Returns `{ value }` or `{ error }`. */
  attempt(call) {
    try {
      return this.#pass(call());
    } catch (error) {
      return this.#fail(error);
    }
  }

  attemptAsync(call) {
    return call().then(
      (value) => this.#pass(value),
      (error) => this.#fail(error),
    );
  }

  /** Calls `step` until it gives nothing. A reader goes on after an error, but may meet the same one for ever. */
  drain(step, mostErrors = 4) {
    for (let errors = 0; errors < mostErrors; ) {
      const { value, error } = this.attempt(step);
      if (error !== undefined) errors++;
      else if (!value) return;
    }
  }

  #pass(value) {
    this.values++;
    return { value };
  }

  #fail(error) {
    const parts = error instanceof AggregateError && error.errors.length > 0 ? error.errors : [error];
    const refused = parts.filter((part) => !isAllowed(part));
    this.finds.push(...refused);
    if (refused.length === 0) {
      this.errors++;
      this.reasons.add(`${parts[0].code} ${parts[0].message.replace(/["(!*].*|\d+/gs, '').slice(0, 32)}`);
    }
    return { error };
  }
}

/** EFBIG is the cap on the size of files: a small input has asked for a great deal of disk. */
function isAllowed(error) {
  return error instanceof WireError && error.cause?.code !== 'EFBIG';
}
