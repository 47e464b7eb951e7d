import { spawnSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';

// Starting empty keeps the output of deleted sources out of the package.
rmSync('dist', { recursive: true, force: true });
const { status } = spawnSync('tsc', { stdio: 'inherit', shell: true });
if (status !== 0) process.exit(status ?? 1);
chmodSync('dist/cli/cwire.js', 0o755);
