#!/usr/bin/env node
import { loadModule } from './loading.js';

const { run } = await loadModule<typeof import('./run.js')>('./run.js');
process.exitCode = await run(process.argv.slice(2), process);
