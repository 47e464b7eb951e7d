// What fuzzing has found, and others of the same kinds.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { convert, convertStream, WireType } from 'chronicle-wire-ts';
import { ChronicleMap } from 'chronicle-wire-ts/store';
import { z } from 'zod';
import { withHeader } from '../../scripts/fuzz/map-header.js';
import { useTemporaryFolder } from '../support/files.js';
import { fill, TINY, withMap } from '../support/maps.js';
import { Trade } from '../support/release-data.js';
import { emptyWire, expectWireError } from '../support/wires.js';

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

  for (const indicator of ['- ', '? ']) {
    it(`YAML that closes 20,000 levels of "${indicator}" at once is over the limit`, () => {
      const text = `${indicator.repeat(20_000)}a\n${indicator}b`;
      expectWireError(() => WireType.YAML.fromString(text), { code: 'LIMIT_EXCEEDED', line: 1 });
    });
  }
});
