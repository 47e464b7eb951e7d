import { closeSync, openSync, statSync } from 'node:fs';
import { expect } from 'chai';
import { macos } from '../../dist/store/mapped/platforms/macos.js';
import { node, useTemporaryFolder } from '../support/files.js';

describe('other platforms', () => {
  const temporary = useTemporaryFolder();

  it('one without support refuses stores clearly, and the rest works', () => {
    const script = `
      import { existsSync } from 'node:fs';
      Object.defineProperty(process, 'platform', { value: 'aix' });
      const { convert } = await import('chronicle-wire-ts');
      const { ChronicleQueue } = await import('chronicle-wire-ts/store');
      try {
        ChronicleQueue.open(process.argv[1]);
      } catch ({ code, message }) {
        console.log(code, message, existsSync(process.argv[1]), convert('a: 1', { to: 'jsonl' }).length);
      }`;
    expect(node(['--input-type=module', '-e', script, temporary('queue')]).stdout).to.equal(
      `UNSUPPORTED stores need Linux or macOS on x64 or arm64, and this is aix on ${process.arch} false 8\n`,
    );
  });

  it('macOS, with a mock C library, takes space before it extends a file', () => {
    const requests = [];
    let result = -1;
    const fcntl = (_, command, __, argument) => {
      requests.push([command, ...new Int32Array(argument.buffer)]);
      return result;
    };
    const { allocate } = macos({ func: () => fcntl, errno: () => 28 });
    const fd = openSync(temporary('file'), 'w');
    expect(() => allocate(fd, 0, 8192)).to.throw('ENOSPC');
    expect(statSync(temporary('file')).size).to.equal(0);
    result = 0;
    allocate(fd, 0, 8192);
    closeSync(fd);
    expect([statSync(temporary('file')).size, requests[1]]).to.deep.equal([8192, [42, 4, 3, 0, 0, 8192, 0, 0, 0]]);
  });
});
