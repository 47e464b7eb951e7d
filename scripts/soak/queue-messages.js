// What the soak's writers write, in Node as in SoakCommands.java.

/** A file of this cycle needs a new index array every 1,024 messages. */
export const ROLL_CYCLE = 'TEST8_DAILY';

/** A day passes in 20 ms, so that many kills come during a roll. */
export const fastClock = (start) => () => (Date.now() - start) * 4_320_000;

export const batchSizeOf = (writer) => (writer % 4 === 3 ? 20 : 1);

export function fillerOf(writer, n) {
  const length = (n * 7919 + writer) % 200;
  return String.fromCharCode(97 + (n % 26)).repeat(n % 50 === 0 ? length * 100 : length);
}

export const message = (writer, n) => (wire) =>
  wire.valueOut.int32(writer).valueOut.int32(n).valueOut.text(fillerOf(writer, n));
