// What the soak's map writers do. Each has keys of its own, and step `n` sets or deletes one of them.

const KEYS_OF_A_WRITER = 37;

export const keysOf = (writer) => Array.from({ length: KEYS_OF_A_WRITER }, (_, n) => stepOf(writer, n).key);

export function stepOf(writer, n) {
  const filler = String.fromCharCode(97 + (n % 26)).repeat((n * 7919 + writer) % 150);
  return { key: `${writer}/${n % KEYS_OF_A_WRITER}`, value: n % 5 === 4 ? undefined : `${n} ${filler}` };
}

/** The values of a writer's keys after so many steps. */
export function valuesAfter(writer, steps) {
  return keysOf(writer).map((_, i) => {
    const last = i + Math.floor((steps - 1 - i) / KEYS_OF_A_WRITER) * KEYS_OF_A_WRITER;
    return last < 0 ? undefined : stepOf(writer, last).value;
  });
}
