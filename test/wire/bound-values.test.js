import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { expect } from 'chai';
import { Bytes, WireType } from 'chronicle-wire-ts';
import { MappedBytes } from 'chronicle-wire-ts/store';
import fc from 'fast-check';
import { ROOT, useTemporaryFolder } from '../support/files.js';
import { withQueue } from '../support/queues.js';
import { emptyWire, expectWireError, hexOf } from '../support/wires.js';
import { bindCounters, COUNTER_SCRIPT, count, ROUNDS } from './bound-counters.js';

describe('bound values', () => {
  const temporary = useTemporaryFolder();

  it('are padded to their width', () => {
    const wire = emptyWire('BINARY');
    wire.write('a').int32forBinding(1);
    wire.write('b').int64forBinding(2);
    wire.write('c').boolForBinding(true);
    expect(hexOf(wire)).to.equal('c161 8f a601000000 c162 8e00000000 a70200000000000000 c163 b1'.replaceAll(' ', ''));
  });

  it('change the wire in place, wherever they lie and however it grows', () => {
    const types = fc.constantFrom('BINARY', 'FIELDLESS_BINARY', 'RAW');
    fc.assert(
      fc.property(types, fc.nat(20), fc.integer(), (type, lead, value) => {
        const wire = WireType[type].apply(Bytes.elastic(1));
        const next = (name) => (type === 'RAW' ? wire.writeAlignTo(8) : wire).write(name);
        wire.write('lead').text('x'.repeat(lead));
        const int32 = next('a').int32forBinding(0);
        const int64 = next('b').int64forBinding(1);
        const flag = next('c').boolForBinding(false);
        const array = next('d').int64array(3);
        wire.write('tail').text('y'.repeat(500));
        expect([int32.compareAndSwap(1, 2), int32.compareAndSwap(0, value), int64.getAndAdd(value)]).to.deep.equal([
          false,
          true,
          1n,
        ]);
        expect([flag.compareAndSwap(true, true), flag.compareAndSwap(false, true)]).to.deep.equal([false, true]);
        array.at(1).set(value);
        array.used.setMax(2);
        array.used.setMax(1);

        const read = (name) => wire.readAlignTo(8).read(name);
        wire.read('lead').text();
        expect([read('a').int32(), read('b').int64forBinding().addAndGet(1)]).to.deep.equal([value, BigInt(value + 2)]);
        read('c').boolForBinding().set(false);
        const found = read('d').int64array();
        expect([int64.get(), flag.get(), found.used.get(), ...found]).to.deep.equal([
          BigInt(value + 2),
          false,
          2n,
          0n,
          BigInt(value),
          0n,
        ]);
        expect(wire.read('tail').text()).to.have.length(500);
      }),
    );
  });

  it('refuse values that do not fit', () => {
    const wire = emptyWire('BINARY');
    const int32 = wire.write('a').int32forBinding(2 ** 31 - 1);
    const before = hexOf(wire);
    expectWireError(() => int32.getAndAdd(1), { code: 'OUT_OF_RANGE', offset: 4 });
    expectWireError(() => int32.set(0.5), { code: 'TYPE_MISMATCH' });
    expectWireError(() => wire.write('b').int64forBinding(2 ** 60), { code: 'OUT_OF_RANGE', path: 'b' });
    expect(hexOf(wire)).to.equal(before);
    expectWireError(() => wire.write('c').int64array(2).at(2), { code: 'OUT_OF_RANGE' });
  });

  it('say why a value cannot be bound, and leave it to be read', () => {
    const wire = emptyWire('BINARY').write('small').int64(1).write('odd').fixedInt64(2);
    expectWireError(() => wire.read('small').int64forBinding(), { code: 'TYPE_MISMATCH', path: 'small' });
    expectWireError(() => wire.read('small').boolForBinding(), { code: 'TYPE_MISMATCH', offset: 6 });
    expectWireError(() => wire.read('odd').int64forBinding(), { code: 'INVALID_USE', path: 'odd' });
    expectWireError(() => wire.read('absent').int64array(), { code: 'MISSING_FIELD' });
    expect([wire.read('small').int64(), wire.read('odd').int64()]).to.deep.equal([1n, 2n]);
    expectWireError(() => emptyWire('RAW').valueOut.int8(1).valueOut.int32forBinding(1), {
      code: 'INVALID_USE',
      offset: 1,
    });
  });

  it('are refused in text, and where they would change only a copy', () => {
    const bind = (wire) => wire.write('a').int64forBinding(1);
    for (const type of ['TEXT', 'YAML', 'JSON', 'CSV'])
      expectWireError(() => bind(emptyWire(type)), { code: 'UNSUPPORTED' });
    expectWireError(() => emptyWire('TEXT').write('a').int32(1).read('a').int32forBinding(), { code: 'UNSUPPORTED' });
    expectWireError(() => emptyWire('BINARY').valueOut.embedded(WireType.BINARY, bind), { code: 'UNSUPPORTED' });
    withQueue(temporary(), {}, (queue) => {
      expectWireError(() => queue.createAppender().writeDocument(bind), { code: 'UNSUPPORTED' });
    });
  });

  it('throw once the wire is cleared or its file is closed', () => {
    for (const end of [(wire) => wire.clear(), (_, file) => file.close()]) {
      const file = MappedBytes.open(temporary('file'));
      const wire = WireType.BINARY.apply(file.window().clear());
      const { int64, lock, slots } = bindCounters(wire, 'write');
      end(wire, file);
      for (const use of [() => int64.get(), () => int64.getAndAdd(1), () => lock.set(true), () => [...slots]]) {
        expectWireError(use, { code: 'CLOSED' });
      }
      file.close();
    }
  });

  async function expectNoLostUpdate(bytes, start) {
    const counters = bindCounters(WireType.BINARY.apply(bytes), 'write');
    const exits = [once(start(), 'exit'), once(start(), 'exit')];
    count(counters, 3);
    expect((await Promise.all(exits)).map(([status]) => status)).to.deep.equal([0, 0]);
    const { int32, int64, slots } = counters;
    expect([int32.get(), int64.get(), ...slots]).to.deep.equal([
      3 * ROUNDS,
      BigInt(3 * ROUNDS),
      3n,
      BigInt(3 * ROUNDS),
    ]);
  }

  it('lose no update across workers', () => {
    const bytes = Bytes.shared(256);
    return expectNoLostUpdate(bytes, () => new Worker(COUNTER_SCRIPT, { workerData: bytes.sharedBuffer }));
  });

  it('lose no update across processes', async () => {
    const file = MappedBytes.open(temporary('counters'));
    await expectNoLostUpdate(file.window(), () =>
      spawn(process.execPath, [COUNTER_SCRIPT, file.path], { cwd: ROOT, stdio: 'inherit' }),
    );
    file.close();
  });
});
