// What fuzzing has found, and others of the same kinds.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { convert, convertStream, WireType } from 'chronicle-wire-ts';
import { ChronicleMap, ChronicleQueue } from 'chronicle-wire-ts/store';
import { z } from 'zod';
import { withHeader } from '../../scripts/fuzz/map-header.js';
import { useTemporaryFolder } from '../support/files.js';
import { fill, TINY, withMap } from '../support/maps.js';
import { Trade } from '../support/release-data.js';
import { emptyWire, expectWireError, withSettings } from '../support/wires.js';

describe('finds of the fuzzer', () => {
  const temporary = useTemporaryFolder();

  function mapWithEditedHeader(value, pattern, replacement) {
    const path = temporary('map.cm3');
    fill(path, { key: z.string(), value, ...TINY }, new Map());
    writeFileSync(
      path,
      withHeader(readFileSync(path), (text) => Buffer.from(String(text).replace(pattern, replacement))),
    );
    return path;
  }

  for (const alignment of ['18446744073709551616', '{ valueOf: 1, toString: 1 }', '"1"']) {
    it(`a map whose alignment is ${alignment} is malformed`, () => {
      const path = mapWithEditedHeader(z.string(), /alignment: \d+/, `alignment: ${alignment}`);
      const { message } = expectWireError(() => ChronicleMap.open(path), { code: 'MALFORMED', file: path });
      expect(message).to.include('alignment is not a size');
    });
  }

  it('a map whose alignment is beyond 32 bits is malformed', () => {
    const path = mapWithEditedHeader(z.string(), /alignment: \d+/, `alignment: ${2 ** 32}`);
    expect(expectWireError(() => ChronicleMap.open(path), { code: 'MALFORMED' }).message).to.include('the alignments');
  });

  for (const [length, code] of [
    [2 ** 28, 'TRUNCATED'],
    [4096, 'MALFORMED'],
  ]) {
    it(`a queue is not opened past an entry that claims to be ${length} bytes of metadata`, () => {
      ChronicleQueue.open(temporary('queue')).close();
      const file = temporary('queue/metadata.cq4t');
      const data = readFileSync(file);
      // The header, and then a code and a length, come before the name.
      data.writeInt32LE(2 ** 30 + length, data.indexOf('chronicle.write.lock') - 6);
      writeFileSync(file, data);
      expectWireError(() => ChronicleQueue.open(temporary('queue')), { code, file });
      expect(readFileSync(file).equals(data)).to.equal(true);
    });
  }

  it('a JSON key that is like the name of a class in millions of packages is a plain key', () => {
    const key = `@${'a.'.repeat(6_000_000)}B`;
    expect(WireType.JSON.fromString(`{"${key}":1}`)[key]).to.equal(1);
  });

  it('a run of 130,000 quotes is 65,000 empty JSON strings', () => {
    const output = convert('"'.repeat(130_000), { from: 'json', to: 'jsonl' });
    expect(String(Buffer.from(output)) === '""\n'.repeat(65_000)).to.equal(true);
  });

  it('a map whose values are each larger than a tier is malformed', () => {
    const path = mapWithEditedHeader(z.int(), 'constantSize: 8', `constantSize: ${2 ** 30}`);
    expect(expectWireError(() => ChronicleMap.open(path), { code: 'MALFORMED' }).message).to.include('constant sizes');
  });

  it('a map whose header has a mapping for the name of a class still gives its bytes', () => {
    const path = mapWithEditedHeader(Trade, /(?<=valueReader: .*\n *tClass: ).*/, '!T { toString: 1 }');
    expect(withMap(path, { value: 'raw' }, (map) => map.size)).to.equal(0);
  });

  for (const type of ['TEXT', 'YAML', 'JSON']) {
    it(`bare text after a size-prefixed ${type} document is malformed, however a stream cuts it`, async () => {
      const wire = emptyWire(type);
      wire.writeDocument(() => wire.write('a').text('b'));
      const offset = wire.bytes.writePosition;
      const input = Buffer.concat([wire.bytes.toUint8Array(), Buffer.from('123456789012345\n')]);
      const options = { from: type.toLowerCase(), to: 'jsonl' };
      expectWireError(() => convert(input, options), { code: 'MALFORMED', offset });
      let output = '';
      const stream = async () => {
        for await (const chunk of convertStream(
          Array.from(input, (byte) => Uint8Array.of(byte)),
          options,
        ))
          output += Buffer.from(chunk);
      };
      expect(await stream().catch((error) => error)).to.include({ code: 'MALFORMED', offset });
      expect(output).to.equal('{"a":"b"}\n');
    });
  }

  it('text in a code page that starts like a header is not taken for binary, however a stream cuts it', async () => {
    const input = Buffer.from('ÿ\r\x83\x80\x80é: thirty-two or more letters of text\n', 'latin1');
    const { message } = expectWireError(() => convert(input, { to: 'dump' }), { code: 'MALFORMED' });
    for (const cut of [8, 20, 32]) {
      const chunks = convertStream([input.subarray(0, cut), input.subarray(cut)], { to: 'dump' });
      const outcome = await chunks[Symbol.asyncIterator]()
        .next()
        .catch((error) => error);
      expect(outcome.message).to.equal(message);
    }
  });

  for (const indicator of ['- ', '? ']) {
    it(`YAML that closes 20,000 levels of "${indicator}" at once is over the limit`, () => {
      const text = `${indicator.repeat(20_000)}a\n${indicator}b`;
      expectWireError(() => WireType.YAML.fromString(text), { code: 'LIMIT_EXCEEDED', line: 1 });
    });
  }

  // V8 aborts if it first compiles a regular expression at the end of the stack, so each run needs a new process.
  it('YAML that nests past the call stack is over the limit, wherever the stack ends', () => {
    const program = `
      import { configure, WireType } from 'chronicle-wire-ts';
      configure({ maxDepth: 1e6 });
      const read = (text) => { try { WireType.YAML.fromString(text); } catch (error) { return error.message; } };
      const outcomes = new Set();
      for (let depth = 1100; depth >= 700; depth -= 50) {
        for (let padding = 0; padding < 160; padding += 8) {
          const text = '{'.repeat(depth) + '"a": .5e1';
          outcomes.add(Reflect.apply(read, undefined, [text, ...new Array(padding)]).replace(/ \\(.*/, ''));
        }
      }
      console.log([...outcomes].join());`;
    const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', program], {
      encoding: 'utf8',
    });
    expect(stdout, stderr).to.equal('the YAML nests too deep for the call stack\n');
  });

  it('YAML may nest to maxDepth, and the error for more names the limit and the place', () => {
    const nested = (depth) => `${'['.repeat(depth)}&a 1${']'.repeat(depth)}`;
    expect(WireType.YAML.fromString(nested(500)).flat(500)).to.deep.equal([1]);
    for (const depth of [501, 502, 503, 5000]) {
      const error = expectWireError(() => WireType.YAML.fromString(nested(depth)), { code: 'LIMIT_EXCEEDED' });
      expect(error.message).to.include('maxDepth');
      expect(error.offset).to.be.within(499, 505);
    }
  });

  it('a recursive type stops before the call stack ends', () => {
    const Chain = z.lazy(() => z.object({ next: Chain.optional() }));
    const loop = {};
    loop.next = loop;
    const write = () => emptyWire('BINARY').valueOut.object(loop, Chain);
    const error = withSettings({ maxDepth: 1e6 }, () => expectWireError(write, { code: 'LIMIT_EXCEEDED' }));
    expect(error.message).to.include('call stack');
    expect(error.cause).to.equal(undefined);
  });
});
