// An edit is { at, removed, added }: where it is, how many bytes go, and what comes in their place.

const NOTHING = Buffer.alloc(0);
const LONGEST_REPEAT_BYTES = 2 ** 17;
const INTEGERS = [0, 1, 7, 8, 15, 16, 24, 28, 30, 31, 32, 40, 48, 53, 62, 63, 64]
  .map((bits) => 2n ** BigInt(bits))
  .flatMap((power) => [power - 1n, power, power + 1n, -power, -power - 4n]);

function littleEndian(value, width) {
  const data = Buffer.alloc(8);
  data.writeBigUInt64LE(BigInt.asUintN(64, value));
  return data.subarray(0, width);
}

function stopBit(value) {
  const groups = [];
  let rest = value < 0n ? ~value : value;
  for (; rest > 0x7fn; rest >>= 7n) groups.push(Number(rest & 0x7fn) | 0x80);
  return Buffer.from(value < 0n ? [...groups, Number(rest) | 0x80, 0] : [...groups, Number(rest)]);
}

const overwrite = (at, added) => ({ at, removed: added.length, added });
const insertOrOverwrite = (at, added, random) => ({ at, removed: random.pick([0, 1, added.length]), added });

/** The whole run of bytes around `at` that the pattern matches. */
function runAround(data, at, pattern) {
  const isIn = (index) => pattern.test(String.fromCharCode(data[index] ?? 0));
  let [start, end] = [at, at];
  while (isIn(start - 1)) start--;
  while (isIn(end)) end++;
  return { at: start, removed: end - start };
}

const EDITS = Object.values({
  flip: ({ data, at, random }) => overwrite(at, Buffer.of(data[at] ^ (1 << random.below(8)))),
  byte: ({ at, random }) => overwrite(at, Buffer.of(random.below(256))),
  nudge: ({ data, at, random }) => overwrite(at, Buffer.of(data[at] + random.pick([-8, -4, -2, -1, 1, 2, 4, 8]))),
  integer({ data, at, random }) {
    const width = random.pick([1, 2, 4, 4, 8]);
    const value = random.oneIn(4) ? BigInt(data.length - at - random.below(12)) : random.pick(INTEGERS);
    return overwrite(random.oneIn(2) ? at : at - (at % width), littleEndian(value, width));
  },
  length: ({ at, random }) => insertOrOverwrite(at, stopBit(random.pick(INTEGERS)), random),
  digits({ data, at, random }) {
    const distance = data.subarray(at).findIndex((byte) => byte >= 0x30 && byte <= 0x39);
    const added = Buffer.from(String(random.oneIn(3) ? random.size(5000) : random.pick(INTEGERS)));
    return { ...runAround(data, at + Math.max(distance, 0), /\d/), added };
  },
  token: ({ at, random, tokens }) => insertOrOverwrite(at, random.pick(tokens), random),
  word: ({ data, at, random, tokens }) => ({ ...runAround(data, at, /[\w.+-]/), added: random.pick(tokens) }),
  cut: ({ at, random }) => ({ at, removed: random.size(128), added: NOTHING }),
  splice({ at, random, donor }) {
    const from = random.below(donor.length);
    return insertOrOverwrite(at, donor.subarray(from, from + random.size(256)), random);
  },
  repeat({ data, at, random, tokens }) {
    const part = random.oneIn(2) ? random.pick(tokens) : data.subarray(at, at + random.size(64));
    // The long ones are for the ends of the stack, and for time that grows with the square.
    const length = Math.min(part.length * (random.oneIn(40) ? 30_000 : random.size(1024)), LONGEST_REPEAT_BYTES);
    return { at, removed: 0, added: Buffer.alloc(length, part) };
  },
});

/**
 * Returns a copy with a few edits.
 * @param donor other valid input, to splice from
 * @param keepsPlaces whether what follows an edit stays where it is, as it must in a file that holds positions
 */
export function mutate(input, random, { tokens, donor, keepsPlaces = false }) {
  let data = input;
  for (let count = random.pick([1, 1, 1, 2, 2, 3, 6]); count > 0; count--) {
    const place = keepsPlaces ? placeInUse(data, random) : random.below(data.length);
    const { at, removed, added } = random.pick(EDITS)({ data, at: place, random, tokens, donor });
    if (keepsPlaces) {
      data = Buffer.from(data);
      data.fill(0, at, Math.min(at + removed, data.length));
      added.copy(data, at);
    } else {
      data = Buffer.concat([data.subarray(0, at), added, data.subarray(at + removed)]);
    }
  }
  return random.oneIn(16) ? data.subarray(0, keepsPlaces ? placeInUse(data, random) : random.below(data.length)) : data;
}

/** A store's file is mostly zeros that nothing reads. */
function placeInUse(data, random) {
  let at = 0;
  for (let tries = 0; tries < 5000; tries++) {
    at = random.below(data.length);
    if (data[at] !== 0) break;
  }
  return Math.max(0, Math.min(at + random.pick([0, 0, 0, -4, -1, 1, 3, 7]), data.length - 1));
}
