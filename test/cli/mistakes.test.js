import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { CWIRE, node, useTemporaryFolder } from '../support/files.js';

describe("cwire, on a newcomer's mistakes", () => {
  const temporary = useTemporaryFolder();
  beforeEach(() => {
    mkdirSync(temporary('folder'));
    writeFileSync(temporary('a.yaml'), '# note\na: 1\n');
    writeFileSync(temporary('cut.mjs'), 'export default {');
    writeFileSync(temporary('plain.mjs'), 'export default {};');
  });

  for (const [line, status, pattern] of [
    ['convert no.yaml --to json', 1, /: no such file or directory \(at no\.yaml\)$/],
    ['map get no.cm3 a', 1, /: no such file or directory \(at .*no\.cm3\)$/],
    ['convert a.yaml -o no/a.yaml', 1, /: cannot write no\/a\.yaml: no such file or directory$/],
    ['convert a.yaml a.json', 2, /Name the output with -o/],
    ['convert a.yaml --too json', 2, /unknown option '--too' \(Did you mean --to\?\)$/],
    ['convert a.yaml --to json -o folder', 2, /folder is a folder/],
    ['convert a.yaml --to json --max-depth deep', 2, /--max-depth.*'deep'.*must be a number/],
    ['convert a.yaml --to json --max-depth=0', 2, /: --max-depth must be an integer from 1/],
    ['map set a.cm3 a 1 --entries 0', 2, /: --entries must be an integer from 1/],
    ['convert a.yaml --to json --schema cut.mjs', 1, /: cannot load cut\.mjs: /],
    ['convert a.yaml --to json --schema plain.mjs', 2, /: the default export of plain\.mjs: /],
    ['replay a.yaml --handler folder', 2, /folder is a folder/],
    ['append a.yaml orders', 2, /a\.yaml is not a folder/],
  ]) {
    it(`says in one line what is wrong with: ${line}`, () => {
      const result = node([CWIRE, ...line.split(' ')], { cwd: temporary() });
      expect(result.stderr).to.match(/^cwire: (?!E[A-Z]+:)[^\n]+\n$/);
      expect(result.stderr.trimEnd()).to.match(pattern);
      expect(result.status).to.equal(status);
    });
  }

  it('says that a map is not a log', () => {
    const cwire = (line) => node([CWIRE, ...line.split(' ')], { cwd: temporary() });
    cwire('map set a.cm3 a 1 --entries 1');
    for (const line of ['convert a.cm3 --to json', 'replay a.cm3 --handler plain.mjs', 'append orders a.cm3'])
      expect(cwire(line), line).to.include({ status: 2, stderr: 'cwire: a.cm3 is a map; it can be read with dump\n' });
  });

  it('ends with 0 when the pipe that takes its warnings is closed', async () => {
    const child = spawn(process.execPath, [CWIRE, 'convert', temporary('a.yaml'), '--to', 'json']);
    child.stderr.destroy();
    child.stdout.resume();
    expect(await once(child, 'close')).to.deep.equal([0, null]);
  });
});
