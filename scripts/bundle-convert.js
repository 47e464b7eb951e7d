// Loading a hundred modules takes longer than converting a small file, so `cwire convert` also gets a copy of its
// code in one file. That copy shares nothing with the library, and so cannot serve a user's --schema module.
import { posix } from 'node:path';
import { build } from 'esbuild';
import { ALL_PARTS } from '../dist/wire/all-parts.js';

const loaders = Object.keys(ALL_PARTS).map((part) => {
  const path = part.startsWith('.') ? posix.join('../wire', part) : part;
  return `${JSON.stringify(part)}: () => require(${JSON.stringify(path)})`;
});

/** In place of loading.js, with names that a bundler can follow. A part still runs only when it is asked for. */
const LOADING = `import { loadPartsWith } from '../wire/parts.js';
  export const loadModule = async () => require('./convert.js');
  export const prepareParts = async () => loadPartsWith((part) => ({ ${loaders.join(', ')} })[part]());`;

const onlyConvert = {
  name: 'only-convert',
  setup({ onLoad, onResolve }) {
    onLoad({ filter: /[\\/]cli[\\/]loading\.js$/ }, () => ({ contents: LOADING }));
    onResolve({ filter: /./ }, ({ kind }) => (kind === 'dynamic-import' ? { external: true } : undefined));
  },
};

await build({
  entryPoints: ['dist/cli/run.js'],
  outfile: 'dist/cli/run-convert.cjs',
  bundle: true,
  format: 'cjs',
  platform: 'node',
  packages: 'external',
  define: { 'import.meta.url': '__filename' },
  minifyWhitespace: true,
  plugins: [onlyConvert],
  logLevel: 'warning',
});
