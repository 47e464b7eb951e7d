// Where what the package relies on behaves in a way that is easy to miss.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { expect } from 'chai';
import { Marshallable, WireType } from 'chronicle-wire-ts';
import { z } from 'zod';
import { linux } from '../dist/store/mapped/platforms/linux.js';
import { node, useTemporaryFolder } from './support/files.js';
import { expectWireError } from './support/wires.js';

describe('zod', () => {
  it('z.xor is refused, since reading would not hold a value to one option', () => {
    const either = z.xor([z.object({ a: z.int() }), z.object({ b: z.int() })]);
    expectWireError(() => Marshallable.define('Xor', { either }), { code: 'INVALID_SCHEMA', path: 'either' });
  });

  it("a string format of the user's is text, whatever its name", () => {
    for (const name of ['date', 'time', 'datetime', 'uuid']) {
      const schema = z.stringFormat(name, /^\d+s$/);
      expect(WireType.RAW.fromString(WireType.RAW.asString('10s', schema), schema)).to.equal('10s');
      expectWireError(() => WireType.JSON.fromString('"2024-02-29"', schema), { code: 'INVALID_VALUE' });
    }
  });
});

describe('the yaml package', () => {
  it('a merge key may have its tag', () => {
    for (const start of ['', '%YAML 1.1\n---\n']) {
      const { copy } = WireType.YAML.fromString(`${start}base: &b { x: 1 }\ncopy: { !!merge <<: *b, z: 2 }`);
      expect(copy).to.deep.equal({ x: 1, z: 2 });
    }
  });

  it('a fault in every byte fits in a small heap, and later errors have their stacks', () => {
    const script = `
      import { WireType } from 'chronicle-wire-ts';
      try {
        WireType.YAML.fromString(']'.repeat(100_000));
      } catch ({ code, stack }) {
        console.log(code, stack.includes('    at '));
      }`;
    expect(node(['--max-old-space-size=64', '--input-type=module', '-e', script]).stdout).to.equal('MALFORMED true\n');
  });
});

describe('the native calls', () => {
  const temporary = useTemporaryFolder();

  it('a store says so when koffi does not load', () => {
    const script = `
      import Module from 'node:module';
      import { ChronicleMap } from 'chronicle-wire-ts/store';
      Module._load = () => {
        throw new Error('no binary');
      };
      try {
        ChronicleMap.open(process.argv[1]);
      } catch ({ code, message }) {
        console.log(code, message);
      }`;
    expect(node(['--input-type=module', '-e', script, temporary('map')]).stdout).to.equal(
      'UNSUPPORTED stores need the package koffi, which did not load: no binary\n',
    );
  });

  it('on a file system with no fallocate, the stand-in that writes zeros is kept out of the file', () => {
    const ranges = [];
    const posixFallocate = (_, ...range) => {
      ranges.push(range);
      return ranges.length > 1 ? constants.errno.ENOSPC : 0;
    };
    const func = (prototype) => (prototype.includes('posix_fallocate') ? posixFallocate : () => -1);
    const { allocate } = linux({ func, errno: () => constants.errno.EOPNOTSUPP });
    writeFileSync(temporary('file'), Buffer.alloc(1000));
    const fd = openSync(temporary('file'), 'r+');
    allocate(fd, 0, 1000);
    allocate(fd, 0, 8192);
    expect(() => allocate(fd, 8192, 10)).to.throw('ENOSPC');
    closeSync(fd);
    expect(ranges).to.deep.equal([
      [1000, 7192],
      [8192, 10],
    ]);
  });
});
