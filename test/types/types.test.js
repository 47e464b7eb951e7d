import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { ROOT } from '../support/files.js';

describe('the declarations', () => {
  it('accept right programs and refuse wrong ones', () => {
    const { stdout, status } = spawnSync(join(ROOT, 'node_modules/.bin/tsc'), ['-p', 'test/types'], {
      cwd: ROOT,
      encoding: 'utf8',
    });
    expect([stdout, status]).to.deep.equal(['', 0]);
  });

  it('have no any', () => {
    const files = readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((file) => file.endsWith('.d.ts'));
    expect(files).to.include('index.d.ts');
    for (const file of files) {
      const code = readFileSync(join(ROOT, 'dist', file), 'utf8').replace(/\/\*.*?\*\/|'.*?'/gs, '');
      expect(code, file).to.not.match(/\bany\b/);
    }
  });
});
