import { existsSync } from 'node:fs';
import { expect } from 'chai';
import { readInput } from '../../scripts/fuzz/saved-input.js';
import { fuzz } from '../../scripts/fuzz/supervise.js';
import { TARGETS } from '../../scripts/fuzz/targets.js';
import { node, skipUnless, useTemporaryFolder } from '../support/files.js';

describe('the fuzzer', () => {
  const temporary = useTemporaryFolder();

  for (const [name, module] of TARGETS) {
    it(`gets values and WireErrors from ${name}, and nothing else`, async () => {
      const inputs = name === 'queue' || name === 'map' ? 15 : 50;
      const { tried, values, errors, finds } = await fuzz({ name, module, inputs, saveTo: temporary('finds') });
      expect([finds, tried, values > 0, errors > 0]).to.deep.equal([[], inputs, true, true]);
    });
  }

  const planted = (fault, options) => {
    const module = new URL(`planted-target.js?${fault}`, import.meta.url).href;
    return fuzz({ name: 'planted', module, inputs: 6, saveTo: temporary('finds'), ...options });
  };

  for (const [fault, kind, detail, caps] of [
    ['throw', 'throw', 'SyntaxError'],
    ['aggregate', 'throw', 'TypeError: planted'],
    ['hang', 'hang', '500 ms', { inputMs: 500 }],
    ['signal', 'crash', 'SIGBUS'],
    ['heap', 'memory', 'heap out of memory', { memoryMiB: 256 }],
    ['buffers', 'memory', 'over 128 MiB', { memoryMiB: 128 }],
  ]) {
    it(`reports a planted ${fault}, goes on, and saves an input that replays`, async function () {
      skipUnless(this, fault !== 'buffers' || existsSync('/proc/self'), 'it needs /proc');
      const { tried, finds } = await planted(fault, { caps });
      expect([tried, finds.map((find) => find.kind)]).to.deep.equal([6, [kind]]);
      expect(finds[0].detail).to.include(detail);
      expect(readInput(finds[0].file).data.toString()).to.include('!');
      const again = await planted(fault, { caps, replay: finds[0].file });
      expect([again.tried, again.finds[0].kind]).to.deep.equal([1, kind]);
    });
  }

  it('tries the same inputs for the same seed, and others for another', async () => {
    const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => planted('throw', { seed, inputs: 2000 })));
    expect(again).to.deep.include({ values: first.values, errors: first.errors });
    expect(other).not.to.deep.include({ values: first.values, errors: first.errors });
  });

  it('refuses a target that it does not have', () => {
    const { status, stderr } = node(['scripts/fuzz/run.js', 'yml']);
    expect([status, stderr.split(';')[0]]).to.deep.equal([2, 'there is no target yml']);
  });
});
