import { AssertionError } from 'node:assert';
import { readFileSync, writeFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'chai';
import { convert, defineMethods, methodWriter, schemalessMethods } from 'chronicle-wire-ts';
import { testHandler, testVariations } from 'chronicle-wire-ts/testing';
import { z } from 'zod';
import { node, useTemporaryFolder } from '../support/files.js';
import { withQueue } from '../support/queues.js';

const methods = defineMethods({
  add: [z.int()],
  label: [z.object({ code: z.string(), size: z.object({ n: z.int().default(0) }) })],
});

function createHandler(out) {
  let total = 0;
  return {
    async add(amount) {
      if (amount < 0) throw new RangeError(`${amount} is negative`);
      total += await nextTurn(amount);
      out.total(total);
    },
    label: ({ code, size }) => out.labelled(`${code}/${size.n}`),
  };
}

describe('the YAML tester', () => {
  const temporary = useTemporaryFolder();

  function fileWith(name, content) {
    writeFileSync(temporary(name), content);
    return temporary(name);
  }

  const testOf = (input, more) => ({
    methods,
    outputMethods: schemalessMethods(),
    createHandler,
    input: fileWith('in.yaml', input),
    expected: temporary('out.yaml'),
    regenerate: false,
    ...more,
  });

  async function outputOf(test, run = testHandler) {
    await run({ ...test, regenerate: true });
    await run(test);
    return readFileSync(test.expected, 'utf8');
  }

  const failureOf = (test, run = testHandler) =>
    run(test).then(
      () => expect.fail('the test passed'),
      (error) => error,
    );

  it('gives a WireError for a path that cannot be a file', async () => {
    for (const option of ['input', 'expected', 'setup']) {
      const [underFile, url] = [temporary('in.yaml/more.yaml'), new URL('data:,')];
      expect(await failureOf(testOf('add: 1', { [option]: underFile }))).to.include({ code: 'IO', file: underFile });
      expect(await failureOf(testOf('add: 1', { [option]: url }))).to.include({ code: 'TYPE_MISMATCH', path: option });
    }
  });

  it('tells one thrown object from another', async () => {
    for (const prototype of [Object.prototype, null]) {
      const throwing = () => ({ add: (code) => Promise.reject(Object.assign(Object.create(prototype), { code })) });
      const test = testOf('add: 1', { createHandler: throwing });
      await testHandler({ ...test, regenerate: true });
      expect(readFileSync(test.expected, 'utf8')).to.include('{ code: 1 }');
      expect(await failureOf(testOf('add: 2', { createHandler: throwing }))).to.be.instanceOf(AssertionError);
    }
  });

  it('records output, comments, errors and unhandled events in order, and goes on after each', async () => {
    const input = '# first\nadd: 1\n---\nadd: -1\nadd: x\nadd: 2\n...\n# typo\n---\nad: 3\n';
    expect(await outputOf(testOf(input))).to.equal(
      [
        '# first\ntotal: 1',
        'total: 3',
        'thrown: !RangeError "-1 is negative"\n# expected an integer, found "x"\nthrown: !WireError {\n  code: TYPE_MISMATCH,\n  path: add\n}',
        '# typo\nunhandled: ad\n...\n',
      ].join('\n...\n'),
    );
  });

  it('fails with a diff, and leaves the file alone', async () => {
    const expected = 'total: 1\n...\ntotal: 4\n...\n';
    const error = await failureOf(testOf('add: 1\n---\nadd: 2', { expected: fileWith('out.yaml', expected) }));
    expect(error).to.be.instanceOf(AssertionError);
    expect(error.message).to.contain('CWIRE_REGENERATE=1').and.to.contain(' ...\n-total: 4\n+total: 3\n ...\n');
    expect(readFileSync(temporary('out.yaml'), 'utf8')).to.equal(expected);
  });

  it('shows only the start of a very long diff', async () => {
    const test = testOf('add: 1\n---\n'.repeat(600), { expected: fileWith('out.yaml', 'total: 0\n...\n'.repeat(600)) });
    expect((await failureOf(test)).message)
      .to.contain('-total: 0\n+total: 1\n')
      .and.to.match(/much more after line 100\n$/);
  });

  it('compares values, and not layout, comments, line ends or encodings', async () => {
    const windows = (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const input = windows('label:\n  code: é\n  size: {}\n---\nadd: 1\n');
    await testHandler(
      testOf(input, { expected: fileWith('a.yaml', windows("# c\n{ labelled: 'é/0' }\n---\ntotal: 1")) }),
    );
    for (const total of ['"1"', '1.0', '1\n---\ntotal: 1']) {
      const expected = fileWith('b.yaml', `labelled: é/0\n---\ntotal: ${total}`);
      expect(await failureOf(testOf(input, { expected })), total).to.be.instanceOf(AssertionError);
    }
  });

  it('reads a legacy encoding when told, and regenerates a file that still compares', async () => {
    const test = testOf(Buffer.from('# é\nlabel: { code: é, size: {} }', 'latin1'), { encoding: 'windows-1252' });
    expect(await outputOf(test)).to.equal('\ufeff# é\nlabelled: "\\xE9/0"\n...\n');
  });

  it("drops the set-up's output, and fails if the set-up does", async () => {
    const withSetup = (setup) => testOf('add: 1', { setup: fileWith('setup.yaml', setup) });
    expect(await outputOf(withSetup('add: 10'))).to.equal('total: 11\n...\n');
    for (const [setup, reason] of [
      ['add: 1\n---\nadd: -1', /set-up message 2 failed: -1 is negative .*setup\.yaml/],
      ['ad: 1', /no handler takes "ad"/],
      ['add: x', /setup\.yaml, line 1/],
    ]) {
      expect((await failureOf(withSetup(setup))).message).to.match(reason);
    }
  });

  it('takes a binary log or a queue', async () => {
    withQueue(temporary('q'), {}, (queue) => methodWriter(queue.createAppender(), methods).add(5));
    for (const input of [temporary('q'), fileWith('in.bin', convert('add: 5', { to: 'binary' }))]) {
      expect(await outputOf(testOf('', { input }))).to.equal('total: 5\n...\n');
    }
  });

  it('names what is wrong with its files and options', async () => {
    const failure = (input, more) => failureOf(testOf(input, more));
    expect(await failure('add: 1')).to.include({ code: 'IO', file: temporary('out.yaml') });
    expect(await failure('', { input: temporary('none.yaml') })).to.include({
      code: 'IO',
      file: temporary('none.yaml'),
    });
    expect(await failure('add: 1\n---\nadd: {a: ]\n', { regenerate: true })).to.include({
      file: temporary('in.yaml'),
      line: 3,
    });
    expect(await failure('add: 1', { expected: fileWith('bad.yaml', 'total: [') })).to.include({
      file: temporary('bad.yaml'),
    });
    expect(await failure('add: 1', { expected: temporary('in.yaml'), regenerate: true })).to.include({
      code: 'INVALID_USE',
    });
    expect(await failure('add: 1', { setUp: 'a' })).to.include({ code: 'INVALID_USE' });
  });

  it("runs under Node's own runner, and regenerates when the environment asks", () => {
    const script = `
      import { test } from 'node:test';
      import { schemalessMethods } from 'chronicle-wire-ts';
      import { testHandler } from 'chronicle-wire-ts/testing';
      const [, input, expected] = process.argv;
      const methods = schemalessMethods();
      process.env.CWIRE_REGENERATE = '1';
      test('echo', () => testHandler({ methods, outputMethods: methods, createHandler: (out) => out, input, expected }));`;
    expect(
      node(['--input-type=module', '-e', script, fileWith('in.yaml', 'a: 1'), temporary('out.yaml')]).status,
    ).to.equal(0);
    expect(readFileSync(temporary('out.yaml'), 'utf8')).to.equal('a: 1\n...\n');
  });

  describe('with variations', () => {
    const linesOf = async (test) =>
      (await outputOf(test, testVariations))
        .replace(/^(?:\.\.\.|#.*)\n/gm, '')
        .trimEnd()
        .split('\n');

    it('drops and doubles each message, and shows only the output that changes', async () => {
      const variations = { dropMessage: true, doubleMessage: true };
      expect(await linesOf(testOf('add: 1\n---\nadd: 0\n---\nadd: 10', { variations }))).to.deep.equal([
        ...['variation: message 1 dropped', 'outputOf: 2', 'total: 0', 'outputOf: 3', 'total: 10'],
        ...['variation: message 1 doubled', 'outputOf: 1', 'total: 1', 'total: 2'],
        ...['outputOf: 2', 'total: 2', 'outputOf: 3', 'total: 12'],
        ...['variation: message 2 dropped', 'variation: message 2 doubled', 'outputOf: 2', 'total: 1', 'total: 1'],
        ...['variation: message 3 dropped', 'variation: message 3 doubled', 'outputOf: 3', 'total: 11', 'total: 21'],
      ]);
    });

    it('drops and overrides fields at any depth, and changes no other value', async () => {
      const variations = { dropField: true, overrideField: { n: [5] } };
      const missing = (path) => [
        'outputOf: 1',
        'thrown: !WireError {',
        '  code: MISSING_FIELD,',
        `  path: ${path}`,
        '}',
      ];
      const binary = convert('label: { code: "1.10", size: { n: 2 } }', { to: 'binary' });
      for (const more of [{}, { input: fileWith('in.bin', binary) }]) {
        expect(await linesOf(testOf('label: { code: 1.10, size: { n: 2 } }', { variations, ...more }))).to.deep.equal([
          ...['variation: message 1 without label.code', ...missing('label.code')],
          ...['variation: message 1 without label.size', ...missing('label.size')],
          ...['variation: message 1 without label.size.n', 'outputOf: 1', 'labelled: "1.10/0"'],
          ...['variation: message 1 with label.size.n set to 5', 'outputOf: 1', 'labelled: "1.10/5"'],
        ]);
      }
    });

    it('gives each run its own copy of an anchored value', async () => {
      const mutating = (out) => ({ take: ({ a }) => out.length(a.push(0)), other() {} });
      const more = { methods: schemalessMethods(), createHandler: mutating, variations: { dropMessage: true } };
      expect(await linesOf(testOf('other: 1\n---\ntake: { a: &x [], b: *x }', more))).to.deep.equal([
        'variation: message 1 dropped',
        'variation: message 2 dropped',
      ]);
    });

    it('refuses variations that would do nothing', async () => {
      for (const variations of [{}, { dropMessages: true }, { dropMessage: true, overrideField: { m: [1] } }]) {
        const error = await failureOf(testOf('add: 1', { variations, regenerate: true }), testVariations);
        expect(error).to.include({ code: 'INVALID_USE' });
      }
    });
  });
});
