// How the command line loads the library: only what it comes to need, and with `require`, which is faster than `import`.
import { createRequire } from 'node:module';
import { loadPartsWith } from '../wire/parts.js';

/** @param specifier as it would be imported from this folder */
export async function loadModule<Module>(specifier: string): Promise<Module> {
  return process.features.require_module ? createRequire(import.meta.url)(specifier) : import(specifier);
}

/** Node 21, and 22 before 22.12, cannot require an ES module, and so get every part at once. */
export async function prepareParts(): Promise<void> {
  if (process.features.require_module) loadPartsWith(createRequire(new URL('../wire/parts.js', import.meta.url)));
  else await import('../wire/all-parts.js');
}
