const NAMES = ['binary', 'raw', 'text', 'json', 'csv', 'hex', 'queue', 'map', 'frames'];

/** The module of each target, by its name. */
export const TARGETS = new Map(NAMES.map((name) => [name, new URL(`targets/${name}.js`, import.meta.url).href]));
