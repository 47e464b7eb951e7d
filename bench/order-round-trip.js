// Writes and then reads 1,024 varied Orders, one message at a time, with each contender in turn.
import { deepStrictEqual } from 'node:assert';
import { cpus } from 'node:os';
import { Bytes, configure, WireType } from 'chronicle-wire-ts';
import { isNativeAccelerationEnabled, Packr } from 'msgpackr';
import { sampleOrders } from '../examples/sample-orders.js';
import { Order } from '../examples/trading.js';

const MESSAGES = 1024;
const PASSES_PER_ROUND = 50;
const WARM_UP_ROUNDS = 5;
const ROUNDS = 21;

const orders = sampleOrders(MESSAGES);
const plainOrders = orders.map((order) => ({ ...order }));

function ours(name, codegen) {
  const wire = WireType.BINARY.apply(Bytes.elastic());
  return {
    name,
    inputs: orders,
    prepare: () => configure({ codegen }),
    sizeOf: (order) => wire.clear().valueOut.marshallable(order).bytes.writePosition,
    roundTrip(order) {
      wire.clear();
      wire.valueOut.marshallable(order);
      return wire.valueIn.object(Order);
    },
  };
}

function oursNamed(name) {
  const wire = WireType.BINARY.apply(Bytes.elastic());
  return {
    ...ours(name, true),
    sizeOf: (order) => wire.clear().write('order').marshallable(order).bytes.writePosition,
    roundTrip(order) {
      wire.clear();
      wire.write('order').marshallable(order);
      return wire.read('order').object(Order);
    },
  };
}

function msgpackr(name, options) {
  const packr = new Packr(options);
  return {
    name,
    inputs: plainOrders,
    sizeOf: (order) => packr.pack(order).length,
    roundTrip: (order) => packr.unpack(packr.pack(order)),
  };
}

const baseline = msgpackr('msgpackr, with field names', { useRecords: false });
const contenders = [
  ours('BINARY', true),
  oursNamed('BINARY, under a field name'),
  ours('BINARY, codegen off', false),
  baseline,
  msgpackr('msgpackr, shared structures (no names)', { structures: [] }),
];

/** Every field of every result goes into the checksum, so that no work can be optimised away. */
function timeRound({ inputs, roundTrip, prepare }) {
  prepare?.();
  let checksum = 0;
  const start = process.hrtime.bigint();
  for (let pass = 0; pass < PASSES_PER_ROUND; pass++) {
    for (let i = 0; i < MESSAGES; i++) {
      const { id, symbol, side, price, qty, active, time, account } = roundTrip(inputs[i]);
      checksum += id + symbol.length + side.length + price + qty + account.length;
      if (active === inputs[i].active && time === inputs[i].time) checksum++;
    }
  }
  return { nanos: Number(process.hrtime.bigint() - start) / (PASSES_PER_ROUND * MESSAGES), checksum };
}

for (const { inputs, roundTrip, prepare } of contenders) {
  prepare?.();
  for (const input of inputs) deepStrictEqual(roundTrip(input), input);
}

const samples = new Map(contenders.map((contender) => [contender, []]));
const checksums = new Set();
for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
  for (const contender of contenders) {
    const { nanos, checksum } = timeRound(contender);
    checksums.add(checksum);
    if (round >= 0) samples.get(contender).push(nanos);
  }
}
if (checksums.size !== 1) throw new Error('the contenders read different values');

const quantile = (contender, fraction) =>
  samples.get(contender).toSorted((a, b) => a - b)[Math.round(fraction * (ROUNDS - 1))];

console.log(`Order, write + read: ${MESSAGES} messages, median of ${ROUNDS} interleaved rounds`);
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
console.log(`msgpackr's native add-on is ${isNativeAccelerationEnabled ? 'on' : 'off'}\n`);
console.log('| Contender | ns a message | Middle half | Bytes | Speed against msgpackr with names |');
console.log('|---|---|---|---|---|');
for (const contender of contenders) {
  const [low, median, high] = [0.25, 0.5, 0.75].map((fraction) => quantile(contender, fraction));
  const size = contender.inputs.reduce((sum, input) => sum + contender.sizeOf(input), 0) / MESSAGES;
  const ratio = quantile(baseline, 0.5) / median;
  const cells = [
    contender.name,
    median.toFixed(0),
    `${low.toFixed(0)}–${high.toFixed(0)}`,
    size.toFixed(0),
    `${ratio.toFixed(2)}×`,
  ];
  console.log(`| ${cells.join(' | ')} |`);
}
