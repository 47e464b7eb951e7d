// The example service, tested as a user would test one. CWIRE_REGENERATE=1 rewrites the expected files.
import { testHandler, testVariations } from 'chronicle-wire-ts/testing';
import BoxOffice, { methods, outputMethods, variations } from '../../examples/box-office/service.js';

const file = (name) => new URL(`../../examples/box-office/${name}`, import.meta.url);

describe('the box office', () => {
  const test = {
    methods,
    outputMethods,
    createHandler: (out) => new BoxOffice(out),
    setup: file('setup.yaml'),
    input: file('in.yaml'),
  };

  it('books and cancels', () => testHandler({ ...test, expected: file('out.yaml') }));

  it('copes with variations', () => testVariations({ ...test, variations, expected: file('variations.yaml') }));
});
