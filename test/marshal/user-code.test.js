// Getters, defaults and class fields are users' code, which runs in the middle of a fast path.
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { defineMethods, Marshallable, methodReader, methodWriter, WireType } from 'chronicle-wire-ts';
import { MappedBytes } from 'chronicle-wire-ts/store';
import { z } from 'zod';
import { useTemporaryFolder } from '../support/files.js';
import { describeBothCodecs, emptyWire, expectWireError, hexOf, outcomeOf } from '../support/wires.js';

const Note = z.object({ tags: z.array(z.string()), size: z.int32() });
const Events = defineMethods({ note: [Note], say: [z.string()] });

/** A note whose last field runs `action` whenever it is read. */
const noteThatRuns = (action, tags = ['a']) => ({
  tags,
  get size() {
    action();
    return 1;
  },
});

function fail() {
  throw new RangeError('from user code');
}

describeBothCodecs('a getter that writes to the wire that is writing it', () => {
  const INTRUSIONS = {
    'a call': (_, out) => out.say('inner'),
    'a document': (wire) => wire.writeDocument(() => undefined),
    'a field': (wire) => wire.write('inner').int32(2),
    'a comment': (wire) => wire.writeComment('inner'),
    'the end mark': (wire) => wire.writeEndOfWire(),
  };

  for (const [title, intrude] of Object.entries(INTRUSIONS)) {
    it(`is refused ${title}, and harms nothing`, () => {
      for (const type of ['BINARY', 'RAW', 'JSON_ONLY', 'TEXT']) {
        const [wire, expected] = [emptyWire(type), emptyWire(type)];
        const out = methodWriter(wire, Events);
        expectWireError(() => out.note(noteThatRuns(() => intrude(wire, out))), { code: 'INVALID_USE' });
        out.note(noteThatRuns(() => outcomeOf(() => intrude(wire, out))));
        methodWriter(expected, Events).note({ tags: ['a'], size: 1 });
        expect(hexOf(wire), type).to.equal(hexOf(expected));
      }
    });
  }
});

describeBothCodecs('a getter that throws', () => {
  const temporary = useTemporaryFolder();

  for (const type of ['BINARY', 'RAW', 'JSON_ONLY', 'TEXT']) {
    it(`leaves nothing of its record in a file of ${type}`, () => {
      const file = MappedBytes.open(temporary('log'));
      const wire = WireType[type].apply(file.window());
      const note = noteThatRuns(fail, ['first', 'second']);
      expect(() => wire.writeDocument(() => wire.write('note').object(note, Note))).to.throw(RangeError);
      file.close();
      expect(readFileSync(temporary('log'), 'latin1').replaceAll('\0', '')).to.equal('');
    });
  }

  it("on a handler does not cost a document's other events", () => {
    const wire = emptyWire('BINARY');
    const out = methodWriter(wire, Events);
    wire.writeDocument(() => [out.note({ tags: [], size: 1 }), out.say('second')]);
    const said = [];
    const handler = Object.defineProperty({ say: (text) => said.push(text) }, 'note', { get: fail });
    expect(() => methodReader(wire, Events, handler).readOne()).to.throw(RangeError);
    expect(said).to.deep.equal(['second']);
  });
});

describeBothCodecs('a default that is a function', () => {
  for (const type of ['BINARY', 'JSON_ONLY', 'TEXT']) {
    it(`runs once for a field that is missing, and not for one that is late, in ${type}`, () => {
      let next;
      const schema = z.object({ id: z.int32().default(() => next++), name: z.string() });
      const read = (data) => emptyWire(type).valueOut.object(data).valueIn.object(schema).id;
      read({ id: 0, name: 'a' });
      next = 1;
      const ids = [{ name: 'a', id: 9 }, { name: 'b', other: true }, { name: 'c' }].map(read);
      expect(ids).to.deep.equal([9, 1, 2]);
    });
  }
});

describeBothCodecs('a class field with the name of a declared field', () => {
  const Base = Marshallable.define('Sized', { size: z.int32() });
  const positive = (size) => (size > 0 ? size : fail());
  const key = 'size';
  const SUBCLASSES = {
    plain: class extends Base {
      size = positive(this.size);
    },
    computed: class extends Base {
      [key] = positive(this.size);
    },
  };

  for (const [title, Type] of Object.entries(SUBCLASSES)) {
    it(`runs for every record, where its name is ${title}`, () => {
      const read = (size) => emptyWire('BINARY').valueOut.object({ size }, Base).valueIn.object(Type);
      expect(read(1).size).to.equal(1);
      expect(() => read(-1)).to.throw(RangeError);
    });
  }
});
