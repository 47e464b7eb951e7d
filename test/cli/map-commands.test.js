import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { defineStruct, Marshallable } from 'chronicle-wire-ts';
import { ChronicleMap, ChronicleSet } from 'chronicle-wire-ts/store';
import { z } from 'zod';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Order } from '../../examples/trading.js';
import { cwire, jsonLines, useTemporaryFolder } from '../support/files.js';
import { contentsOf, fill, numberedEntries, TEXTS, TINY } from '../support/maps.js';
import { overwrite } from '../support/queues.js';

describe('cwire on a map', () => {
  const temporary = useTemporaryFolder();
  const path = () => temporary('map.cm3');
  const map = (command, ...args) => cwire(['map', command, path(), ...args]);
  const importing = (input, ...args) => cwire(['map', 'import', path(), ...args], input);

  it('sets, gets and deletes, and fails for a key that is absent', () => {
    expect(map('set', '007', '{version: 1.0, tags: []}', '--entries', '10').status).to.equal(0);
    expect(map('get', '007', '--to', 'jsonl')).to.include({ status: 0, stdout: '{"version":1.0,"tags":[]}\n' });
    expect(map('delete', '007').status).to.equal(0);
    for (const command of ['get', 'delete']) {
      expect(map(command, '007')).to.include({ status: 1, stdout: '', stderr: 'cwire: the map has no key "007"\n' });
    }
  });

  it('reads arguments by the types of the map, and makes no file of a bad one', () => {
    expect(map('set', 'one', 'x', '--key-type', 'int64').status).to.equal(1);
    expect(existsSync(path())).to.equal(false);
    map('set', '9007199254740993', 'a: [', '--key-type', 'int64', '--value-type', 'string');
    expect(contentsOf(path())).to.deep.equal(new Map([[9007199254740993n, 'a: [']]));
    expect(map('set', '1', 'x', '--key-type', 'int32').stderr).to.contain('int64, and not int32');
  });

  it('drops no part of an argument as a comment', () => {
    const { status, stderr } = map('set', 'a', 'order #5');
    expect([status, existsSync(path())]).to.deep.equal([1, false]);
    expect(stderr).to.contain('"#5" would be dropped');
    map('set', 'a #1', '["order #5", b#6]');
    expect(contentsOf(path())).to.deep.equal(new Map([['a #1', ['order #5', 'b#6']]]));
  });

  it("warns where a struct's bytes are shown as a list, and not of a true list", () => {
    const Count = defineStruct('DumpedCount', { count: 'int32' });
    const Holder = Marshallable.define('DumpedHolder', { list: z.array(z.int32()), struct: Count });
    const holder = new Holder({ list: [1, 2], struct: new Count({ count: 1 }) });
    ChronicleMap.open(path(), { key: z.string(), value: Holder, ...TINY })
      .set('a', holder)
      .close();
    for (const format of ['jsonl', 'yaml', 'binary']) {
      const { stderr } = cwire(['dump', path(), '--to', format]);
      expect(stderr.trimEnd()).to.match(/^cwire: warning: .*may be the bytes.*at value\.struct, document 1\)$/);
    }
  });

  it('imports a mapping, records with a key field, and its own dump', () => {
    expect(importing('a: 1\nb: {c: [2]}\n').stderr).to.equal('imported 2 entries\n');
    expect(importing('id,n\n007,1\na,2\n', '--key-field', 'id').stderr).to.contain('1 replaced an earlier value');
    importing('[{"id": "j", "n": 3}]', '--key-field', 'id');
    const expected = new Map(
      Object.entries({ a: { id: 'a', n: 2 }, b: { c: [2] }, '007': { id: '007', n: 1 }, j: { id: 'j', n: 3 } }),
    );
    expect(contentsOf(path())).to.deep.equal(expected);
    for (const format of ['jsonl', 'json', 'yaml', 'text', 'binary']) {
      expect(cwire(['map', 'import', temporary(format)], cwire(['dump', path(), '--to', format]).data).status).to.equal(
        0,
      );
      expect(contentsOf(temporary(format)), format).to.deep.equal(expected);
    }
  });

  it('imports nothing if any record is bad, or has no key', () => {
    for (const [input, words, ...flags] of [
      ['id,n\na,1\n', '--key-field'],
      ['id,n\na,1\n,2\n', 'line 3', '--key-field', 'id'],
      ['{"a":1}\n{"b":2}\n', '--key-field'],
      ['{"id":"a"}\n{"n":2}\n', 'line 2', '--key-field', 'id'],
      ['{"key":"a","value":1,"value":2}', 'twice', '--from', 'json'],
      [`a: 1\nb: ${'x'.repeat(9000)}\n`, '--max-entry-bytes', '--max-entry-bytes', '100'],
      ['{"key":1,"value":2}\n{"key":"x","value":2}\n', 'line 2', '--key-type', 'int32'],
    ]) {
      const { status, stderr } = importing(input, ...flags);
      expect([status, existsSync(path())]).to.deep.equal([1, false]);
      expect(stderr).to.contain(words);
    }
  });

  it('imports nothing if an entry is too large for the map', () => {
    const entries = fill(path(), { ...TEXTS, ...TINY }, numberedEntries(1));
    const { status, stderr } = importing(`k0: new\nb: ${'x'.repeat(9000)}\n`);
    expect([status, contentsOf(path())]).to.deep.equal([1, entries]);
    expect(stderr).to.contain('--max-entry-bytes');
  });

  it('keeps a whole value that is a float apart from an integer', () => {
    importing('version: 1.0\ncount: 1\nnone: null\n');
    map('set', 'next', '2.0');
    const printed = ['version', 'count', 'none', 'next'].map((key) => map('get', key, '--to', 'jsonl').stdout);
    expect(printed).to.deep.equal(['1.0\n', '1\n', 'null\n', '2.0\n']);
    expect(cwire(['dump', path(), '--to', 'jsonl']).stdout).to.contain('{"key":"version","value":1.0}');
  });

  it('dumps classes with no schema, and needs one or --raw for their bytes', () => {
    const [order] = sampleOrders(1);
    fill(path(), { key: Order, value: Order }, new Map([[order, order]]));
    expect(cwire(['dump', path()])).to.include({ status: 2, stdout: '' });
    expect(jsonLines(cwire(['dump', path(), '--raw', '--to', 'jsonl']).stdout)[0].value.symbol).to.equal(order.symbol);
    const trading = import.meta.resolve('../../examples/trading.js');
    writeFileSync(temporary('schema.mjs'), `export { Order as default, Order as key } from '${trading}';`);
    const { stdout } = cwire(['dump', path(), '--schema', temporary('schema.mjs'), '--to', 'jsonl']);
    expect(jsonLines(stdout)[0].key.time).to.equal('2023-02-15T05:31:49.856123456');
    expect(cwire(['map', 'import', temporary('copy'), '--schema', temporary('schema.mjs')], stdout).status).to.equal(0);
    expect([...contentsOf(temporary('copy'), { key: Order, value: Order })]).to.deep.equal([[order, order]]);
  });

  it('does not warn of a time that its schema reads back', () => {
    const [order] = sampleOrders(1);
    fill(path(), { key: z.string(), value: Order }, new Map([['a', order]]));
    const schema = ['--schema', temporary('schema.mjs')];
    writeFileSync(schema[1], `export { Order as default } from '${import.meta.resolve('../../examples/trading.js')}';`);
    expect(map('get', 'a', '--to', 'json', ...schema)).to.include({ status: 0, stderr: '' });
    expect(cwire(['dump', path(), '--to', 'yaml', '--strict', ...schema])).to.include({ status: 0, stderr: '' });
  });

  it('warns of a key that becomes a string and a decimal that is rounded, and with --strict imports nothing', () => {
    const input = '~: 1\npi: [0.1234567890123456789012]\nshort: 0.1\n';
    const refused = importing(input, '--strict');
    expect([refused.status, existsSync(path())]).to.deep.equal([1, false]);
    expect(refused.stderr).to.contain('a key becomes a string (at null, line 1');
    const rounded = 'cwire: warning: in a map, a long decimal becomes the nearest double';
    expect(importing(input).stderr.split('\n')).to.deep.equal([
      'cwire: warning: in a map with string keys, a key becomes a string (at null)',
      `${rounded} (at pi[0])`,
      'imported 3 entries',
      '',
    ]);
    expect(importing('id,n\na,0.1234567890123456789012\n', '--key-field', 'id').stderr).to.contain(
      `${rounded} (at a.n`,
    );
    expect(map('set', 'b', '0.1234567890123456789012').stderr).to.equal(`${rounded} (at b)\n`);
  });

  it('keeps the kind of each key where keys may be of any kind', () => {
    expect(importing('1: a\n"1": b\n"x: y": c\n', '--key-type', 'any').stderr).to.equal('imported 3 entries\n');
    const keys = jsonLines(cwire(['dump', path(), '--to', 'jsonl']).stdout).map(({ key }) => key);
    expect(keys).to.have.members([1, '1', 'x: y']);
  });

  it('warns of a float that changes as a key of any kind', () => {
    const whole = 'cwire: warning: in a map, a key that is a whole float becomes an integer';
    expect(importing('1.0: a\n1.5: b\n', '--key-type', 'any').stderr).to.equal(`${whole} (at 1)\nimported 2 entries\n`);
    expect(map('set', '2.0', 'c').stderr).to.equal(`${whole} (at 2)\n`);
    expect(importing('key: 0.1234567890123456789012\nvalue: d\n').stderr).to.contain('becomes the nearest double');
    expect(map('get', '1', '--to', 'jsonl').stdout).to.equal('"a"\n');
  });

  it('warns of what a schema drops or rounds, but not of the key field', () => {
    const schema = ['--schema', temporary('schema.mjs')];
    writeFileSync(
      schema[1],
      `import { z } from '${import.meta.resolve('zod')}'; export default z.object({ x: z.unknown() });`,
    );
    const input = '{"id":"a","x":0.1234567890123456789012,"extra":1}\n';
    expect(importing(input, ...schema, '--key-field', 'id').stderr.split('\n')).to.deep.equal([
      'cwire: warning: in a field of any type, a long decimal becomes the nearest double (at line 1)',
      'cwire: warning: through a schema, the unread field "extra" is dropped (at line 1)',
      'imported 1 entry',
      '',
    ]);
    expect(map('set', 'b', '{x: 1, extra: 1}', ...schema).stderr).to.contain('"extra" is dropped');
  });

  it('still warns of what a schema leaves open', () => {
    const schema = ['--schema', temporary('schema.mjs')];
    writeFileSync(
      schema[1],
      `import { z } from '${import.meta.resolve('zod')}'; export default z.object({ x: z.unknown() });`,
    );
    map('set', 'a', '{x: .nan}', ...schema);
    expect(map('get', 'a', '--to', 'json', ...schema).stderr).to.contain('NaN becomes a string');
  });

  it('points to a column that is the key field in another case', () => {
    expect(importing('ID,n\na,1\n', '--key-field', 'id').stderr).to.contain('no field "id", but has "ID"');
  });

  it('works on a set', () => {
    ChronicleSet.open(path(), { key: z.int32() }).close();
    map('set', '1');
    importing('[2, 3]');
    expect(jsonLines(cwire(['dump', path(), '--to', 'jsonl']).stdout)).to.have.members([1, 2, 3]);
  });

  it('describes, verifies, recovers and resizes', () => {
    fill(path(), { ...TEXTS, ...TINY }, numberedEntries(500));
    const info = () => JSON.parse(cwire(['info', path(), '--to', 'json']).stdout);
    expect(info()).to.include({ key: 'string', entries: 500, lockedSegments: 0, openElsewhere: false });
    expect(info().longestChain).to.be.above(1);
    expect(cwire(['verify', path()])).to.include({ status: 0, stderr: 'no damage; 500 sound entries\n' });
    const offset = readFileSync(path()).indexOf('k7\x08');
    overwrite(path(), offset + 4, Uint8Array.of(0));
    const found = cwire(['verify', path()]);
    expect([found.status, found.stdout]).to.deep.equal([
      1,
      `damage: an entry does not match its checksum (at ${path()}, byte ${offset})\n`,
    ]);
    expect([
      map('resize').status,
      map('recover').status,
      map('recover').status,
      map('resize', '--segments', '4').status,
    ]).to.deep.equal([1, 1, 0, 0]);
    expect(info()).to.include({ entries: 499, longestChain: 1, segments: 4 });
  });
});
