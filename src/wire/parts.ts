// Loading modules is most of what a small conversion costs, so those that only some formats need are reached from here.
// The library provides them all as it is imported. The command line instead loads each when it is first asked for.
import type { ALL_PARTS } from './all-parts.js';

type Parts = typeof ALL_PARTS;

const provided: Partial<Parts> = {};
let load: (specifier: string) => unknown;

/** @param specifier as it would be imported from this folder */
export function part<S extends keyof Parts>(specifier: S): Parts[S] {
  provided[specifier] ??= load(specifier) as Parts[S];
  return provided[specifier] as Parts[S];
}

export function provideParts(parts: Parts): void {
  Object.assign(provided, parts);
}

export function loadPartsWith(loader: typeof load): void {
  load = loader;
}
