import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { expect } from 'chai';
import { Bytes, WireType } from 'chronicle-wire-ts';
import { FileBytes, MappedBytes } from 'chronicle-wire-ts/store';
import { node, ROOT, smallDisk, useTemporaryFolder } from '../support/files.js';
import { withQueue } from '../support/queues.js';
import { expectWireError } from '../support/wires.js';

const GIB = 2 ** 30;
const MIB = 2 ** 20;

for (const type of [FileBytes, MappedBytes]) {
  describe(type.name, () => {
    const opened = [];
    afterEach(() => {
      for (const file of opened.splice(0)) file.close();
    });
    const temporary = useTemporaryFolder();
    const open = (options, name = 'file') => opened[opened.push(type.open(temporary(name), options)) - 1];
    const scriptOf = (body) => [
      '--input-type=module',
      '-e',
      `import { WireType } from 'chronicle-wire-ts';
       import { ${type.name} } from 'chronicle-wire-ts/store';
       const file = ${type.name}.open(process.argv[1]);
       ${body}`,
      temporary('file'),
    ];

    it('keeps what was written, in each sync mode', () => {
      for (const syncMode of ['NONE', 'ASYNC', 'SYNC']) {
        open({ syncMode, chunkSize: 100 }, syncMode).writeUtf8(syncMode).sync(syncMode).close();
        expect(statSync(temporary(syncMode)).size).to.equal(type === MappedBytes ? 100 : 1 + syncMode.length);
        expect(open({ readOnly: true }, syncMode).readUtf8()).to.equal(syncMode);
      }
    });

    it('keeps the size of a file that is changed inside', () => {
      writeFileSync(temporary('file'), 'abcdefgh');
      open().writeUint8At(1, 0x42).writeVolatileInt8(7, 0x48).close();
      expect(readFileSync(temporary('file'), 'utf8')).to.equal('aBcdefgH');
    });

    it('works across 2 and 4 GiB, and stays sparse', () => {
      const file = open();
      for (const position of [2 * GIB - 3, 4 * GIB - 3, 6 * GIB - 3]) {
        file
          .writeSkip(position - file.writePosition)
          .writeInt64(-position)
          .writeUtf8('é'.repeat(50));
        file.readPosition = position;
        expect([file.readInt64(), file.readUtf8()]).to.deep.equal([BigInt(-position), 'é'.repeat(50)]);
      }
      expect(file.writeVolatileInt64(5 * GIB, 1).addAndGetInt64(5 * GIB, 1)).to.equal(2n);
      WireType.BINARY.apply(file.window(7 * GIB + 1)).writeDocument((wire) => wire.write('far').text('away'));

      const reader = open({ readOnly: true });
      const wire = WireType.BINARY.apply(reader.window(7 * GIB + 1));
      expect(wire.readDocument(() => expect(wire.read('far').text()).to.equal('away'))).to.equal(true);
      expect([reader.readInt64At(4 * GIB - 3), reader.readInt32At(3 * GIB)]).to.deep.equal([BigInt(3 - 4 * GIB), 0]);
      expect(reader.window().capacity).to.equal(2 * GIB - 1);
      expectWireError(() => reader.toUint8Array(), { code: 'LIMIT_EXCEEDED' });
      expectWireError(
        () =>
          reader
            .window(5 * GIB)
            .readSkip(2 * GIB - 2)
            .readInt16(),
        { offset: 7 * GIB - 2, file: reader.path },
      );
      expect(statSync(file.path).blocks * 512).to.be.below(4 * MIB);
    });

    it('moves ranges of several blocks in both directions', () => {
      const data = Uint8Array.from({ length: 2.5 * MIB }, (_, i) => i % 251);
      const file = open().write(data).move(0, 7, data.length);
      expect(Buffer.compare(file.readBytesAt(7, data.length), data)).to.equal(0);
      expect(Buffer.compare(file.move(7, 2, data.length).readBytesAt(2, data.length), data)).to.equal(0);
    });

    it('holds a wire of every format, which grows the file', () => {
      for (const name of ['BINARY', 'RAW', 'TEXT', 'YAML_ONLY', 'JSON']) {
        const texts = Array.from({ length: 30 }, (_, i) => `${i}é`.repeat(300));
        const out = WireType[name].apply(open({ chunkSize: 4096 }, name).window());
        for (const text of texts) out.writeDocument(() => out.write('say').text(text));
        const wire = WireType[name].apply(open({ readOnly: true }, name).window(0, out.bytes.writePosition));
        const read = [];
        while (wire.readDocument(() => read.push(wire.read('say').text())));
        expect(read, name).to.deep.equal(texts);
      }
    });

    it('sees what another process adds', () => {
      const file = open().writeInt32(1);
      const window = file.window();
      expect(node(scriptOf('file.writeInt32At(1e6, 7);'))).to.include({ status: 0, stderr: '' });
      expect([file.readInt32At(1e6), window.readInt32At(1e6)]).to.deep.equal([7, 7]);
    });

    it('refuses each way to change a read-only file', () => {
      writeFileSync(temporary('file'), new Uint8Array(64));
      const file = open({ readOnly: true }).clear();
      for (const change of [
        () => file.writeInt32(1),
        () => file.compareAndSwapInt32(0, 0, 1),
        () => file.slice(0, 8).writeInt8At(0, 1),
        () => file.window().getAndAddInt64(0, 1),
        () => WireType.BINARY.apply(file.window().clear()).write('a').int32(1),
        () => WireType.JSON.apply(file.window().clear()).writeDocument(() => {}),
        () => file.zeroOut(),
        () => file.resize(0),
        () => file.lock(),
      ]) {
        expectWireError(change, { code: 'INVALID_USE', file: file.path });
      }
      expect([file.writePosition, file.readVolatileInt64(0)]).to.deep.equal([0, 0n]);
    });

    it('gives an error when the file can grow no more, and goes on working', () => {
      const body = `
        const wire = WireType.BINARY.apply(file.window());
        for (const bytes of [file, file.slice(0, 0), wire.bytes]) {
          let position;
          try {
            for (;;) {
              position = bytes.writePosition;
              if (bytes === wire.bytes) wire.writeDocument(() => wire.valueOut.bytes(new Uint8Array(999)));
              else bytes.write(new Uint8Array(999));
            }
          } catch (error) {
            console.log(error.code, error.cause?.code, position === bytes.writePosition);
          }
        }
        console.log(file.writeInt32At(0, 7).readInt32At(0));`;
      const command = ['-c', 'ulimit -f 300; exec "$@"', 'sh', process.execPath, ...scriptOf(body)];
      expect(String(spawnSync('sh', command, { cwd: ROOT }).stdout)).to.equal(
        'IO EFBIG true\nLIMIT_EXCEEDED undefined true\nIO EFBIG true\n7\n',
      );
    });

    it('gives an error and no signal in the holes of a file on a full disk', function () {
      const inSmallDisk = smallDisk(this, temporary(), '256k');
      const body = `
        import { rmSync, writeFileSync } from 'node:fs';
        const attempt = (use) => {
          try {
            return use() ?? 'done';
          } catch (error) {
            return (error.cause ?? error).code;
          }
        };
        file.resize(1e7);
        attempt(() => writeFileSync(file.path + '.filler', new Uint8Array(1e6)));
        const uses = [
          () => file.writeInt32At(5e6, 7).readInt32At(5e6),
          () => file.getAndAddInt32(6e6, 1),
          () => file.readVolatileInt32(7e6),
          () => WireType.BINARY.apply(file.window(8e6, 8e6 + 8).clear()).valueOut.int32(3).valueIn.int32(),
        ];
        console.log(uses.map(attempt).join());
        rmSync(file.path + '.filler');
        console.log(uses.map(attempt).join());`;
      expect(inSmallDisk(scriptOf(body)).stdout).to.equal('ENOSPC,ENOSPC,ENOSPC,ENOSPC\n7,0,0,3\n');
    });

    it('never shows the next file through a wire that was closed in the middle of a document', () => {
      for (const name of ['BINARY', 'RAW', 'JSON', 'TEXT']) {
        const file = open({}, name);
        const wire = WireType[name].apply(file.window());
        const next = open({}, `${name}-next`);
        const write = () =>
          wire.write('a').marshallable(() => {
            wire.write('b').int32(1);
            file.close();
            next.writeVolatileInt64(64, 0);
          });
        expectWireError(() => wire.writeDocument(write), { code: 'CLOSED' });
        for (const use of [
          () => wire.read('a').text(),
          () => wire.bytes.readUint8(),
          () => wire.readDocument(() => {}),
        ]) {
          expectWireError(use, { code: 'CLOSED' });
        }
        expect(next.readBytesAt(0, 64)).to.deep.equal(new Uint8Array(64));
        expect(inspect([file, wire, next], { depth: 5 })).to.contain(type.name);
      }
    });

    it('shrinks only while no other store has it mapped', () => {
      const file = open().writeInt64At(MIB, 1);
      const window = file.window();
      const [mapper, idle] = [open(), open()];
      mapper.readVolatileInt64(MIB);
      expectWireError(() => file.resize(8), { code: 'LOCKED' });
      mapper.close();
      expect(file.resize(8).capacity).to.equal(8);
      expectWireError(() => window.readInt64At(MIB), { code: 'CLOSED' });
      for (const store of [file, idle]) {
        expectWireError(() => store.readVolatileInt64(MIB), { code: 'OUT_OF_RANGE' });
        expectWireError(() => store.readInt64At(MIB), { code: 'OUT_OF_RANGE' });
      }
      expect(file.getAndAddInt64(MIB, 1)).to.equal(0n);
    });

    it('locks ranges against this process and others', () => {
      const file = open({ lockTimeoutMs: 5 });
      const lock = file.lock({ start: 0, end: 100 });
      const shared = [
        file.lock({ start: 100, end: 200, shared: true }),
        file.tryLock({ start: 150, end: 160, shared: true }),
      ];
      expect(shared[1]).to.not.equal(undefined);
      shared[1].close();
      expect(file.tryLock({ start: 155, end: 156 })).to.equal(undefined);
      expectWireError(() => file.lock({ start: 99, shared: true }), { code: 'LOCKED' });
      // Growth takes a lock of its own, which must neither wait for these nor end them.
      file.writeVolatileInt32(MIB, 1);
      const probe =
        'file.writeVolatileInt32(4e6, 1); console.log([0, 199, 200].map((start) => !!file.tryLock({ start, end: start + 1 })).join());';
      expect(node(scriptOf(probe)).stdout).to.equal('false,false,true\n');
      lock.close();
      expect(node(scriptOf(probe)).stdout).to.equal('true,false,true\n');
      file.close();
      expect(open().tryLock()).to.not.equal(undefined);
    });

    it('names the cause when it cannot open', () => {
      expect(expectWireError(() => open({ readOnly: true }), { code: 'IO' }).cause.code).to.equal('ENOENT');
      expectWireError(() => open({ readOnly: true }, ''), { code: 'INVALID_USE' });
      expectWireError(() => open({ readonly: true }), { code: 'INVALID_USE' });
      expectWireError(() => open({ syncMode: 'always' }), { code: 'INVALID_USE' });
      expect(existsSync(temporary('file'))).to.equal(false);
    });
  });
}

describe("a tailer's bytes", () => {
  const temporary = useTemporaryFolder();

  it('show only as far as the message, and only while it is open', () => {
    withQueue(temporary(), {}, (queue) => {
      const appender = queue.createAppender();
      for (const text of ['first', 'second']) appender.writeDocument(({ bytes }) => bytes.write(Bytes.from(text)));
      const tailer = queue.createTailer();
      let parts;
      tailer.readDocument(({ bytes }) => {
        parts = [bytes.slice(), bytes.window()];
        expect(parts.map(String)).to.deep.equal(['first', 'first']);
        expectWireError(() => bytes.readUint8At(bytes.readLimit), { code: 'OUT_OF_RANGE' });
        for (const part of [bytes, ...parts]) {
          expectWireError(() => part.writeUint8At(0, 1), { code: 'INVALID_USE' });
          expectWireError(() => part.getAndAddInt32(0, 1), { code: 'INVALID_USE' });
        }
      });
      tailer.readDocument(() => {
        for (const part of parts) expectWireError(() => part.readUint8(), { code: 'CLOSED' });
      });
    });
  });
});

describe('documents in a mapped file', () => {
  const temporary = useTemporaryFolder();

  function withWire(type, use) {
    const file = MappedBytes.open(temporary('log'));
    try {
      return use(WireType[type].apply(file.window()));
    } finally {
      file.close();
    }
  }
  const say = (text) => (wire) => wire.write('say').text(text);

  for (const type of ['BINARY', 'TEXT']) {
    it(`go on after the last one when the file is opened again, past a failed one, in ${type}`, () => {
      withWire(type, (wire) => wire.writeDocument(say('a')));
      withWire(type, (wire) => {
        wire.writeDocument(say('b'));
        expectWireError(() => wire.writeDocument(() => say('x'.repeat(50))(wire).write('n').int8(999)), {
          code: 'OUT_OF_RANGE',
        });
      });
      withWire(type, (wire) => wire.writeDocument(say('c')));
      const said = [];
      withWire(type, (wire) => {
        while (wire.readDocument(() => said.push(wire.read('say').text())));
      });
      expect(said).to.deep.equal(['a', 'b', 'c']);
    });
  }

  it('are refused where no reader would reach them', () => {
    withWire('BINARY', (wire) => wire.writeDocument(say('a'), { notComplete: true }));
    withWire('BINARY', (wire) =>
      expectWireError(() => wire.writeDocument(say('b')), { code: 'INVALID_USE', offset: 0 }),
    );
  });
});
