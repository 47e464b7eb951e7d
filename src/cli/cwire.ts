#!/usr/bin/env node
import { loadModule } from './loading.js';

const args = process.argv.slice(2);
// scripts/bundle-convert.js makes the one file, which starts sooner.
const isPlainConvert = args[0] === 'convert' && !args.some((arg) => arg.startsWith('--schema'));
const isBundled = isPlainConvert && process.features.require_module;
const { run } = await loadModule<typeof import('./run.js')>(isBundled ? './run-convert.cjs' : './run.js');
process.exitCode = await run(args, process);
