import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { ChronicleSet } from 'chronicle-wire-ts/store';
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
