import { Bytes } from 'chronicle-wire-ts';
import { FileBytes, MappedBytes } from 'chronicle-wire-ts/store';
import { useTemporaryFolder } from '../support/files.js';

const FIXED_SIZE = 8192;

/** Declares a suite for each kind of store. `open` gives an empty one, which is closed after the test. */
export function describeEachStore(title, declare) {
  describe(title, () => {
    const temporary = useTemporaryFolder();
    const opened = [];
    const kept = (store) => opened[opened.push(store) - 1];
    const file = (type) => kept(type.open(temporary(`file-${opened.length}`)));
    const sliceOf = (store) => store.ensureCapacity(FIXED_SIZE).slice(64, FIXED_SIZE).clear();
    afterEach(() => {
      for (const store of opened.splice(0)) store.close();
    });

    const kinds = {
      heap: () => Bytes.elastic(0),
      'shared memory': () => Bytes.shared(FIXED_SIZE),
      'a plain file': () => file(FileBytes),
      'a mapped file': () => file(MappedBytes),
      'a slice of the heap': () => sliceOf(Bytes.elastic()),
      'a slice of a plain file': () => sliceOf(file(FileBytes)),
      'a window on a mapped file': () => file(MappedBytes).window(2 ** 31 - 8),
    };
    for (const [name, open] of Object.entries(kinds)) describe(`on ${name}`, () => declare(open));
  });
}
