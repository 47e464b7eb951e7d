// Describes all that a program may rely on: the types of each entry point, and the command line.
// Run as a script, it rewrites api/. test/api.test.js fails when those files are out of date.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { createProgram } from '../dist/cli/run.js';

const ROOT = fileURLToPath(new URL('../', import.meta.url));
const { exports: entryPoints } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** One report for all entry points, so that the types which they share stand once. */
function libraryReport() {
  const folder = mkdtempSync(join(ROOT, 'dist/api-'));
  try {
    const lines = Object.entries(entryPoints).flatMap(([path, { default: file }]) => {
      const name = `${path.slice(2) || 'root'}Entry`;
      return file === undefined ? [] : [`import * as ${name} from '../../${file}';`, `export { ${name} };`];
    });
    const entry = join(folder, 'entry.d.ts');
    writeFileSync(entry, lines.join('\n'));
    const compilerOptions = { module: 'nodenext', target: 'es2022', strict: true, skipLibCheck: true, types: ['node'] };
    const config = ExtractorConfig.prepare({
      configObjectFullPath: undefined,
      packageJsonFullPath: join(ROOT, 'package.json'),
      configObject: {
        projectFolder: ROOT,
        mainEntryPointFilePath: entry,
        newlineKind: 'lf',
        compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
        apiReport: {
          enabled: true,
          reportFileName: 'library',
          reportFolder: folder,
          reportTempFolder: folder,
          includeForgottenExports: true,
        },
      },
    });
    const messageCallback = (message) => {
      message.handled = true;
    };
    Extractor.invoke(config, { localBuild: true, messageCallback });
    const [, declarations] = readFileSync(join(folder, 'library.api.md'), 'utf8').split(/^```\w*$/m);
    const isNoise = (line) => /^\s*(?:\/\/|private |#private|$)/.test(line);
    return `${declarations
      .split('\n')
      .filter((line) => !isNoise(line))
      .join('\n')}\n`;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function commandReport(command, parents = []) {
  const words = [...parents, command.name()];
  const operands = command.registeredArguments.map((it) => (it.required ? `<${it.name()}>` : `[${it.name()}]`));
  const flags = command.options.map(({ flags, mandatory, argChoices, defaultValue, envVar }) =>
    [
      `  ${flags}`,
      mandatory && 'required',
      argChoices && `one of ${argChoices.join(' ')}`,
      defaultValue !== undefined && `default ${JSON.stringify(defaultValue)}`,
      envVar && `or $${envVar}`,
    ]
      .filter(Boolean)
      .join('; '),
  );
  return [[...words, ...operands].join(' '), ...flags, ...command.commands.flatMap((it) => commandReport(it, words))];
}

export const REPORTS = {
  'api/library.txt': libraryReport,
  'api/cli.txt': () => `${commandReport(createProgram(process)).join('\n')}\n`,
};

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [file, create] of Object.entries(REPORTS)) writeFileSync(join(ROOT, file), create());
}
