import { expect } from 'chai';
import { WireError } from 'chronicle-wire-ts';
import fc from 'fast-check';
import { encodeControl, parseControl } from '../../dist/net/channel/control.js';
import { encodeHeader, parseHeader } from '../../dist/net/channel/handshake.js';
import { FrameReader } from '../../dist/net/frames/frame-reader.js';
import '../support/wires.js';
import { frame, int32 } from './loopback.js';

const HEADER = {
  name: 'Prices',
  fields: { from: 2n ** 60n + 1n, tags: ['a', 'b'] },
  terms: { wireType: 'JSON', timeoutMs: 30_000, maxFrameBytes: 2 ** 24, token: 'sesame' },
};

describe("a channel's parsers", () => {
  it('wait for a whole header, and leave what follows it', () => {
    const data = encodeHeader(HEADER);
    for (let end = 0; end < data.length; end++) expect(parseHeader(data.subarray(0, end))).to.equal(undefined);
    expect(parseHeader(Uint8Array.of(...data, 1, 2))).to.deep.equal({ header: HEADER, length: data.length });
  });

  it('do not expand what a header has compressed', () => {
    const fields = (wire) => wire.write('large').compress('gzip', new Uint8Array(2 ** 20));
    const data = frame((wire) => wire.write('header').typedMarshallable('A', fields), { metaData: true });
    expect(() => parseHeader(data)).to.throw(WireError, /maxExpandedBytes/);
  });

  it('meet damage only with MALFORMED', () => {
    const samples = fc.constantFrom(
      [parseHeader, encodeHeader(HEADER)],
      [parseControl, encodeControl({ kind: 'error', code: 'IO', message: 'text' })],
      [parseControl, encodeControl({ kind: 'index', index: 2n ** 50n + 1n })],
    );
    let refused = 0;
    fc.assert(
      fc.property(samples, fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1 }), ([parse, good], changes) => {
        const data = good.slice();
        for (const [at, byte] of changes) data[at % data.length] = byte;
        try {
          parse(data);
        } catch (error) {
          expect(error).to.be.instanceOf(WireError).and.to.include({ code: 'MALFORMED' });
          refused++;
        }
      }),
    );
    expect(refused).to.be.above(0);
  });

  it('remove intercepted frames and keep the others, however input and reading interleave', () => {
    const contents = fc.array(fc.tuple(fc.boolean(), fc.integer({ min: 1, max: 3000 }), fc.nat(255)), {
      size: 'medium',
    });
    const steps = fc.array(fc.tuple(fc.integer({ min: 1, max: 5000 }), fc.nat(3)), { size: 'medium' });
    fc.assert(
      fc.property(contents, steps, (contents, steps) => {
        const all = contents.map(([isMeta, length, byte]) =>
          Buffer.concat([int32(length | (isMeta << 30)), Buffer.alloc(length, byte)]),
        );
        const input = Buffer.concat(all);
        const frames = new FrameReader({ maxFrameBytes: 3000, intercept: (content) => content[0] % 2 === 1 });
        const seen = [];
        let at = 0;
        for (const [size, reads] of [...steps, [input.length, Infinity]]) {
          frames.push(input.subarray(at, at + size));
          at += size;
          for (let n = 0; n < reads && frames.header !== 0; n++, frames.pass())
            seen.push(frames.data.slice(frames.start, frames.start + 4 + (frames.header & 0xffff)));
          if (reads === 3) frames.trim();
        }
        frames.checkComplete();
        const kept = all.filter((_, i) => !contents[i][0] || contents[i][2] % 2 === 0);
        expect([seen.length, Buffer.concat(seen).equals(Buffer.concat(kept))]).to.deep.equal([kept.length, true]);
      }),
    );
  });
});
