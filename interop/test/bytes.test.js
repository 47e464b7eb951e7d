import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { Bytes, defineStruct, WireType } from 'chronicle-wire-ts';
import { MappedBytes } from 'chronicle-wire-ts/store';
import fc from 'fast-check';
import { useTemporaryFolder } from '../../test/support/files.js';
import { emptyWire, fromHex, hexOf, toHex, wireOver } from '../../test/support/wires.js';
import { bindCounters } from '../../test/wire/bound-counters.js';
import { useJava } from './judge.js';

const bitsOf = (double) => Bytes.elastic().writeFloat64(double).readInt64();

describe('bytes, with live Java', () => {
  const java = useJava();
  const temporary = useTemporaryFolder();

  for (const [write, read, values, spell = String] of [
    ['writeStopBit', 'readStopBitInt64', fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })],
    ['writeStopBitFloat64', 'readStopBitFloat64', fc.oneof(fc.double(), fc.float(), fc.integer()), bitsOf],
    ['writeInt24', 'readInt24', fc.integer({ min: -(2 ** 23), max: 2 ** 23 - 1 })],
    ['writeUint24', 'readUint24', fc.nat(2 ** 24 - 1)],
    ['writeBoolean', 'readBoolean', fc.boolean()],
    ['write8bit', 'read8bit', fc.option(fc.string({ unit: fc.constantFrom(...'aé ÿ'), maxLength: 200, size: 'max' }))],
  ]) {
    it(`${write} gives Java's bytes and checksum`, async () => {
      const sample = fc.sample(values, 300);
      const ours = Bytes.elastic();
      for (const value of sample) ours[write](value);
      expect(await java('BytesCommands.write', write, sample.map(spell))).to.equal(
        `${toHex(ours.toUint8Array())} ${ours.byteCheckSum()}`,
      );
      expect(sample.map(() => ours[read]())).to.deep.equal(sample);
    });
  }

  it('exchanges numbers as text', async () => {
    const doubles = [1, -0, 1.085, -12.5, 1e21, 1e-7, Infinity];
    const ours = Bytes.elastic().appendInteger(-(2n ** 63n));
    for (const double of doubles) ours.append(' ').appendFloat64(double);
    const theirs = Bytes.from(await java('BytesCommands.reappend', ours));
    expect([theirs.parseInt64(), ...doubles.map(() => theirs.parseFloat64())]).to.deep.equal([
      -(2n ** 63n),
      ...doubles,
    ]);
  });

  for (const type of ['BINARY', 'FIELDLESS_BINARY', 'RAW']) {
    it(`writes bound values in ${type} as Java does, at every alignment`, async () => {
      for (let length = 0; length < 8; length++) {
        const lead = 'x'.repeat(length);
        const wire = emptyWire(type).write('lead').text(lead);
        if (type === 'RAW') wire.writeAlignTo(8);
        wire.write('int64').int64forBinding(-2);
        wire.write('slots').int64array(3);
        wire.write('int32').int32forBinding(7);
        if (type !== 'RAW') wire.write('flag').boolForBinding(true);
        expect(hexOf(wire)).to.equal(await java('BytesCommands.writeBound', type, lead));
      }
    });
  }

  it('loses no update of a counter that Java raises at the same time', async () => {
    const JAVA_ROUNDS = 5_000_000;
    const file = MappedBytes.open(temporary('counters'));
    const { int32, int64, lock, slots } = bindCounters(WireType.BINARY.apply(file.window()), 'write');
    let hasReplied = false;
    const reply = java('BytesCommands.count', file.path, JAVA_ROUNDS);
    const noteReply = () => {
      hasReplied = true;
    };
    reply.then(noteReply, noteReply);
    let ours = 0;
    while (!hasReplied) {
      for (let batch = 0; batch < 10_000 && slots.at(0).get() === 1n; batch++, ours++) {
        int32.getAndAdd(1);
        int64.getAndAdd(1);
      }
      await sleep(0);
    }
    expect(Number(await reply), 'the times that we got in between').to.be.above(0);
    const total = JAVA_ROUNDS + ours;
    expect([int32.get(), int64.get(), slots.used.get(), lock.get()]).to.deep.equal([total, BigInt(total), 1n, true]);
    file.close();
  });

  it("keeps Java's locks out of a locked range", async () => {
    const file = MappedBytes.open(temporary('locked'));
    file.lock({ start: 10, end: 20 });
    expect(await java('BytesCommands.canLock', file.path, [9, 10, 19, 20])).to.equal('true,false,false,true');
    file.close();
  });

  const shape = {
    firm: 'bool',
    size: 'int32',
    bid: 'float64',
    venue: 'int16',
    time: 'int64',
    level: 'int8',
    spread: 'float32',
  };
  const values = {
    firm: true,
    size: -500,
    bid: 1.0849,
    venue: 258,
    time: 1676439109856123456n,
    level: -3,
    spread: 0.25,
  };

  for (const [name, options] of [
    ['CopiedQuote', { selfDescribing: true }],
    ['PackedQuote', {}],
  ]) {
    const Quote = defineStruct(name, shape, options);
    const ours = (type) => hexOf(emptyWire(type).write('quote').marshallable(new Quote(values)));
    const recode = (from, to) => java('BytesCommands.recodeQuote', name, from, ours(from), to);

    for (const type of ['BINARY', 'FIELDLESS_BINARY', 'RAW', 'TEXT', 'JSON_ONLY']) {
      it(`exchanges a ${name} in ${type}`, async () => {
        // Through YAML, so that Java must find each field and cannot just copy the bytes back.
        for (const [from, to] of [
          [type, 'YAML_ONLY'],
          ['YAML_ONLY', type],
        ]) {
          const wire = wireOver(to, fromHex(await recode(from, to)));
          expect(wire.read('quote').object(Quote).toObject()).to.deep.equal(values);
        }
      });
    }

    it(`writes a ${name} in binary as Java does`, async () => {
      // A bytes-in-binary class has Y for true, where memory has 1.
      const expected = options.selfDescribing ? ours('BINARY') : ours('BINARY').replace(/(821c000000)01/, '$159');
      expect(await recode('YAML_ONLY', 'BINARY')).to.equal(expected);
    });
  }
});
