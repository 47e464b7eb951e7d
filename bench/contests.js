// Each contest gives measurements, { work, shape, name, nanos[], bytes }, and the table compares them.
import { OURS } from './codecs/ours.js';
import { PEERS } from './codecs/peers.js';
import { inFolder } from './support/folder.js';
import { interleave, withWorkers } from './support/processes.js';
import { SHAPES } from './support/shapes.js';

const STORED = 1_000_000;
const STORED_TO_WARM_UP = 200_000;
const SENT = 600_000;
const INTERVAL_NANOS = 10_000;

async function eachShape(measure) {
  const measurements = [];
  for (const shape of Object.keys(SHAPES)) measurements.push(...(await measure(shape)));
  return measurements;
}

function codecs(java, shape) {
  return withWorkers(
    [...Object.keys(OURS), ...Object.keys(PEERS), ...java.flatMap((name) => [name, `${name} TEXT`])],
    shape,
    async (workers) => {
      const results = await interleave(workers, { warmUp: 20, rounds: 21 }, (worker) => worker.ask('codec'));
      return Object.entries(results).map(([name, [nanos, [bytes]]]) => ({ work: 'codec', shape, name, nanos, bytes }));
    },
  );
}

function listed(results, shape, works) {
  return Object.entries(results).flatMap(([name, figures]) =>
    works.map((work, index) => ({ work, shape, name, nanos: figures[index] })),
  );
}

function store(command, contenders, works) {
  const run = (worker, isWarmUp) =>
    inFolder((folder) => worker.ask(command, folder, isWarmUp ? STORED_TO_WARM_UP : STORED));
  return (shape) =>
    withWorkers(contenders, shape, async (workers) => {
      const rounds = shape === 'Order' ? 7 : 3;
      return listed(await interleave(workers, { warmUp: 2, rounds }, run), shape, works);
    });
}

function latency(contenders) {
  return withWorkers(
    contenders.flatMap((name) => [name, name]),
    'Order',
    async (workers) => {
      const pairs = contenders.map((name, at) => ({ name, sender: workers[2 * at], receiver: workers[2 * at + 1] }));
      const run = ({ sender, receiver }) =>
        inFolder(async (folder) => {
          const sent = sender.ask('send', folder, SENT, INTERVAL_NANOS);
          return (await Promise.all([receiver.ask('receive', folder, SENT), sent]))[0];
        });
      return listed(await interleave(pairs, { warmUp: 1, rounds: 5 }, run), 'Order', ['median', '99th', '99.9th']);
    },
  );
}

/** @param java `['Java']`, or nothing where it is not installed */
export function contests(java) {
  return {
    codecs: () => eachShape((shape) => codecs(java, shape)),
    queue: () => eachShape(store('queue', ['ours', ...java], ['append', 'tail'])),
    latency: () => latency(['ours', ...java]),
    map: () => eachShape(store('map', ['ours', 'lmdb', ...java], ['set', 'get'])),
  };
}
