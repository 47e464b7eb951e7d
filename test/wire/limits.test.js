import { expect } from 'chai';
import { convert, WireType } from 'chronicle-wire-ts';
import { convertToText, expectWireError, fromHex, wireOver, withSettings } from '../support/wires.js';

describe('limits', () => {
  it('__proto__ and constructor are ordinary keys in every format', () => {
    const json = '{"__proto__":{"polluted":true},"constructor":{"prototype":1},"toString":2}\n';
    for (const [to, type] of Object.entries({ binary: 'BINARY', text: 'TEXT', yaml: 'YAML', json: 'JSON' })) {
      const data = convert(json, { to, sortKeys: true });
      expect(convertToText(data, { from: to, to: 'jsonl' })).to.equal(json);
      const wire = wireOver(type, data);
      expect(wire.readDocument(() => expect(`${JSON.stringify(wire.valueIn.object())}\n`).to.equal(json))).to.equal(
        true,
      );
    }
    const [row] = WireType.CSV.fromString('__proto__,constructor\n1,2\n');
    expect([Object.entries(row), {}.polluted]).to.deep.equal([
      [
        ['__proto__', 1],
        ['constructor', 2],
      ],
      undefined,
    ]);
  });

  for (const [what, type, hex, call] of [
    ['a mapping', 'BINARY', '82 ffffff7f c161', 'object'],
    ['bytes', 'BINARY', '82 ffffff7f 8a00', 'bytes'],
    ['a string', 'BINARY', 'b8 ffffffff07 61', 'text'],
    ['a name', 'BINARY', 'b7 ffffffff07 61', 'object'],
    ['padding', 'BINARY', '8e ffffff7f 00', 'object'],
    ['an int64 array', 'BINARY', '8d ffffff0f00000000 0000000000000000', 'object'],
    ['raw bytes', 'RAW', 'ffffffff07 61', 'bytes'],
    ['a document', 'BINARY', 'ffffff3f c161'],
  ]) {
    it(`a lying length of ${what} allocates nothing`, () => {
      const before = process.memoryUsage().arrayBuffers;
      const wire = wireOver(type, fromHex(hex));
      expectWireError(() => (call === undefined ? wire.readingDocument() : wire.valueIn[call]()), {
        code: 'TRUNCATED',
      });
      if (type === 'BINARY')
        expect(() => convert(fromHex(hex), { from: 'binary', to: 'json' }))
          .to.throw()
          .with.property('code')
          .that.is.oneOf(['TRUNCATED', 'MALFORMED']);
      expect(process.memoryUsage().arrayBuffers - before).to.be.below(2 ** 20);
    });
  }

  it('aliases of a long string count by its length', () => {
    const yaml = `a: &a ${'x'.repeat(1e6)}\nb: [${'*a, '.repeat(1000)}]\n`;
    expectWireError(() => convert(yaml, { to: 'json' }), { code: 'LIMIT_EXCEEDED' });
  });

  it('text that would fill the heap is refused first', () => {
    withSettings({ maxYamlBytes: 20, maxTextValues: 5 }, () => {
      expect(() => convert(`a: ${'x'.repeat(20)}`, { to: 'json' })).to.throw(/maxYamlBytes/);
      expect(() => convert(fromHex('8212000000 a101a101a101a101a101a101a101a101a101'), { to: 'yaml' })).to.throw(
        /maxYamlBytes/,
      );
      expect(() => convert('[1,2,3,4,5]', { to: 'json' })).to.throw(/maxTextValues/);
      expect(convertToText('[1,2,3,4]\n'.repeat(3), { to: 'jsonl' })).to.equal('[1,2,3,4]\n'.repeat(3));
    });
  });

  it('keys nest no deeper than values', () => {
    expectWireError(() => convert('{? '.repeat(2000), { from: 'text', to: 'json' }), { code: 'LIMIT_EXCEEDED' });
    const nested = Array.from(
      { length: 2000 },
      (_, i) => `82${Buffer.from(Uint32Array.of((2000 - i) * 6 - 5).buffer).toString('hex')}bd`,
    );
    expectWireError(() => wireOver('BINARY', fromHex(nested.join(''))).valueIn.object(), { code: 'LIMIT_EXCEEDED' });
  });

  it('refuse YAML of so many tiny values that parsing it could fill the heap', () => {
    const dense = `[${'1,'.repeat(2 ** 19)}1]`;
    const read = (text) => withSettings({ maxYamlBytes: 2 ** 21 }, () => wireOver('YAML_ONLY', text).valueIn.object());
    expect(expectWireError(() => read(dense), { code: 'LIMIT_EXCEEDED' }).message).to.contain('maxYamlBytes');
    expect(read(`[${`${'x'.repeat(1000)},`.repeat(1100)}1]`)).to.have.length(1101);
  });
});
