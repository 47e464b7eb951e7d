import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { createProgram } from '../dist/cli/run.js';
import { REPORTS } from '../scripts/api-report.js';
import { ROOT } from './support/files.js';

const withDescendants = (command) => command.commands.flatMap((it) => [it, ...withDescendants(it)]);

describe('the public API', () => {
  for (const [file, create] of Object.entries(REPORTS)) {
    it(`is what ${file} says`, function () {
      this.timeout(120_000);
      const advice = 'what was released must keep working; if this only adds to it, run npm run api';
      expect(create(), advice).to.equal(readFileSync(join(ROOT, file), 'utf8'));
    });
  }

  it("has an example in every command's help", () => {
    let help = '';
    const write = (text) => {
      help += text;
    };
    const program = createProgram({ stdout: { write } });
    for (const command of [program, ...withDescendants(program)]) {
      help = '';
      command.outputHelp();
      expect(help, command.name()).to.match(
        new RegExp(`^Example.*\\s+(?:.* )?cwire\\b.*${command === program ? '' : command.name()}`, 'm'),
      );
    }
  });
});
