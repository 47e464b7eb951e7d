// What is compared with what, and the speed that we aim for: the peer's time divided by ours.
const AHEAD = 1;
const METHOD_OVERHEAD = 1.3;

const codec = (ours, peer, onOrder, onOthers) => ({ title: ours, work: 'codec', ours, peer, onOrder, onOthers });
const store = (title, work, peer, onOrder, onOthers) => ({ title, work, ours: 'ours', peer, onOrder, onOthers });

export const COMPARISONS = [
  codec('BINARY', 'msgpackr', 6, AHEAD),
  codec('BINARY', 'cbor-x', 6, AHEAD),
  codec('BINARY', 'avsc', 2),
  codec('BINARY', 'protobufjs', 2, AHEAD),
  codec('BINARY', 'Java', 3, AHEAD),
  codec('RAW', 'avsc', 3, AHEAD),
  codec('JSON', 'JSON.stringify + parse', 1.5, 0.8),
  codec('TEXT', 'yaml', 25, 10),
  codec('TEXT', 'Java TEXT', 1.5),
  codec('BINARY, no schema', 'msgpackr', AHEAD, AHEAD),
  codec('BINARY, codegen off', 'msgpackr', AHEAD),
  codec('Method writer + reader', 'BINARY', 1 / METHOD_OVERHEAD, 1 / METHOD_OVERHEAD),
  store('Queue append', 'append', 'Java', 2, AHEAD),
  store('Queue tail', 'tail', 'Java', 3, AHEAD),
  store('Queue latency, median', 'median', 'Java', AHEAD),
  store('Queue latency, 99th', '99th', 'Java', AHEAD),
  store('Queue latency, 99.9th', '99.9th', 'Java'),
  store('Map get', 'get', 'lmdb', 2, AHEAD),
  store('Map set', 'set', 'lmdb', 2, AHEAD),
  store('Map get', 'get', 'Java'),
  store('Map set', 'set', 'Java'),
];
