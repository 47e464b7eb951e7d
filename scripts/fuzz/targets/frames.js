import { encodeControl, parseControl, parseTestMessage } from '../../../dist/net/channel/control.js';
import { checkAccepted, encodeHeader, encodeRefusal, parseHeader } from '../../../dist/net/channel/handshake.js';
import { FrameReader } from '../../../dist/net/frames/frame-reader.js';
import { META_DATA } from '../../../dist/wire/documents/header.js';
import { cutUp } from '../drive-wire.js';
import { LOOSE, writeCalls, written } from '../messages.js';

export { BINARY_TOKENS as tokens } from '../tokens.js';

const TERMS = { wireType: 'JSON', timeoutMs: 30_000, maxFrameBytes: 2 ** 24, token: 'sesame' };
const CONTROLS = [
  { kind: 'heartbeat' },
  { kind: 'index', index: 2n ** 50n + 1n },
  { kind: 'confirm' },
  { kind: 'error', code: 'IO', message: 'the disk is full' },
  { kind: 'end', count: 4n },
];

function metaDataFrame(content) {
  const header = Buffer.alloc(4);
  header.writeInt32LE(META_DATA | content.length);
  return Buffer.concat([header, content]);
}

export function createSamples() {
  const probe = written('BINARY', 'probe', (wire) => wire.write('testMessage').int64(2n ** 60n)).data;
  const controls = Buffer.concat([...CONTROLS.map(encodeControl), probe].map(metaDataFrame));
  const headers = {
    request: encodeHeader({ name: 'Prices', fields: { from: 5n, tags: ['a'] }, terms: TERMS }),
    loose: encodeHeader({ name: 'Prices', fields: { ...LOOSE.value }, terms: undefined }),
    refusal: encodeRefusal({ code: 'REFUSED', message: 'no' }),
    redirect: encodeHeader({ name: 'net.openhft.chronicle.wire.channel.RedirectHeader', fields: { locations: ['a'] } }),
  };
  return [
    ...Object.entries(headers).map(([name, data]) => ({ name, data: Buffer.from(data), isHeader: true })),
    { name: 'controls', data: controls },
    { name: 'calls', data: Buffer.concat([written('BINARY', 'calls', writeCalls).data, controls]) },
    written('TEXT', 'aligned', (wire) => writeCalls(wire.useBinaryDocuments()), { isAligned: true }),
  ];
}

export function drive(data, { isHeader, isAligned }, { outcomes, random }) {
  if (isHeader) {
    const { value } = outcomes.attempt(() => parseHeader(data));
    if (value !== undefined) outcomes.attempt(() => checkAccepted(value.header, 'the gateway'));
  }
  const intercept = (content) => outcomes.attempt(() => parseControl(content) ?? parseTestMessage(content)).value;
  const frames = new FrameReader({ maxFrameBytes: 2 ** 16, isAligned, mayHaveTrailer: random.oneIn(2), intercept });
  outcomes.attempt(() => {
    for (const chunk of cutUp(data, random)) {
      frames.push(chunk);
      frames[random.oneIn(50) ? 'discard' : random.pick(['pass', 'passAll', 'trim'])]();
    }
    frames.checkComplete();
  });
  while (frames.header !== 0) frames.pass();
}
