import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { ROOT } from './support/files.js';

/** A folder may import only from itself and from those before it. */
const LAYERS = ['bytes', 'wire', 'marshal', 'methods', 'index.ts', 'store', 'net', 'testing', 'cli'];

const SOURCE = join(ROOT, 'src');
const files = readdirSync(SOURCE, { recursive: true }).filter((file) => file.endsWith('.ts'));
const sourceOf = (file) => readFileSync(join(SOURCE, file), 'utf8');
const layerOf = (file) => LAYERS.indexOf(file.split('/')[0]);

function importsOf(file) {
  const statements = sourceOf(file).matchAll(
    /^(?:import|export) (type )?(?:[^;']*? from )?'([^']+)'|import\('([^']+)'\)/gm,
  );
  return [...statements].map(([, type, named, dynamic]) => {
    const specifier = named ?? dynamic;
    const target = specifier.startsWith('.') ? join(dirname(file), specifier).replace(/\.js$/, '.ts') : undefined;
    return { specifier, target, isTypeOnly: type !== undefined };
  });
}

describe('the layers', () => {
  it('import only from those above them', () => {
    expect(files.filter((file) => layerOf(file) < 0)).to.deep.equal([]);
    const edges = files.flatMap((file) => importsOf(file).flatMap(({ target }) => (target ? [[file, target]] : [])));
    expect(edges.length).to.be.above(files.length);
    expect(edges.filter(([from, to]) => layerOf(to) > layerOf(from))).to.deep.equal([]);
  });

  it('have no import cycle at run time', () => {
    const done = new Set();
    const visit = (file, trail) => {
      expect(trail, 'a cycle').to.not.include(file);
      if (done.has(file)) return;
      for (const { target, isTypeOnly } of importsOf(file)) if (target && !isTypeOnly) visit(target, [...trail, file]);
      done.add(file);
    };
    for (const file of files) visit(file, []);
  });

  it('keep the root import free of Node', () => {
    for (const file of files.filter((it) => layerOf(it) <= LAYERS.indexOf('index.ts'))) {
      const packages = importsOf(file).filter(({ target, isTypeOnly }) => target === undefined && !isTypeOnly);
      expect(['pako', 'yaml', 'zod', 'zod/v4/core'], file).to.include.members(
        packages.map(({ specifier }) => specifier),
      );
      expect(sourceOf(file), file).to.not.match(/\b(?:Buffer|process)\.\w/);
    }
  });

  it('make native calls from one file', () => {
    expect(files.filter((file) => sourceOf(file).includes("'koffi'"))).to.deep.equal(['store/mapped/os.ts']);
  });
});
