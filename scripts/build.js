import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, rmSync } from 'node:fs';

const PAGE = 'cli/view/page';

// Starting empty keeps the output of deleted sources out of the package.
rmSync('dist', { recursive: true, force: true });
// The viewer's page has the DOM and not Node, so it is a project of its own.
for (const project of ['.', `src/${PAGE}`]) {
  const { status } = spawnSync(`tsc -p ${project}`, { stdio: 'inherit', shell: true });
  if (status !== 0) process.exit(status ?? 1);
}
cpSync(`src/${PAGE}`, `dist/${PAGE}`, { recursive: true, filter: (path) => !/\.(?:ts|json)$/.test(path) });
chmodSync('dist/cli/cwire.js', 0o755);
await import('./bundle-convert.js');
