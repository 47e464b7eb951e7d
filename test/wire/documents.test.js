import { expect } from 'chai';
import { drain } from '../support/queues.js';
import { ALL_TYPES, emptyWire, expectWireError, hexOf, wireOver } from '../support/wires.js';

const say = (text) => (wire) => wire.write('say').text(text);
const said = (wire) => drain(wire, () => wire.read('say').text());

describe('documents', () => {
  for (const type of ALL_TYPES) {
    describe(type, () => {
      it('come back in order, and one that throws is rolled back', () => {
        const wire = emptyWire(type);
        wire.writeDocument(say('a'));
        const failing = () => {
          say('b')(wire);
          throw new Error('no');
        };
        expect(() => wire.writeDocument(failing)).to.throw('no');
        wire.writeDocument(say('c'));
        expect(said(wire)).to.deep.equal(['a', 'c']);
        wire.writeDocument(say('d'));
        expect(said(wire)).to.deep.equal(['d']);
      });

      it('may be empty without hiding those that follow', () => {
        const wire = emptyWire(type);
        wire.writeDocument(() => {});
        wire.writeDocument(say('a'));
        expect(wire.readDocument(() => {})).to.equal(true);
        expect(said(wire)).to.deep.equal(['a']);
      });

      it('are passed even when the reader throws', () => {
        const wire = emptyWire(type);
        for (const text of ['a', 'b']) wire.writeDocument(say(text));
        expect(() => wire.readDocument(() => expect.fail('no'))).to.throw('no');
        expect(said(wire)).to.deep.equal(['b']);
      });

      it('have contexts that commit, roll back and dispose', () => {
        const wire = emptyWire(type);
        const inContext = (action) => {
          const document = wire.writingDocument();
          action(document);
          document[Symbol.dispose]();
          document.close();
        };
        inContext(() => say('a')(wire));
        inContext((document) => say('b')(wire) && document.rollbackOnClose());
        inContext(() => expectWireError(() => say('c')(wire).write('n').int8(999), { code: 'OUT_OF_RANGE' }));
        const peek = wire.readingDocument();
        expect([peek.isPresent, peek.wire.read('say').text()]).to.deep.equal([true, 'a']);
        peek.rollbackOnClose();
        peek.close();
        expect(said(wire)).to.deep.equal(['a']);
        expect(wire.readingDocument().isPresent).to.equal(false);
      });

      if (type === 'JSON_ONLY') return;
      it('may be metadata, which only a context shows', () => {
        const wire = emptyWire(type);
        for (const text of ['first', 'second']) wire.writeDocument(say(text), { metaData: true });
        wire.writeDocument(say('data'));
        const document = wire.readingDocument();
        expect([document.isMetaData, wire.read('say').text()]).to.deep.equal([true, 'first']);
        document.close();
        expect(said(wire)).to.deep.equal(['data']);
      });
    });
  }

  it('have a size prefix, or text marks', () => {
    const written = (type) => {
      const wire = emptyWire(type);
      for (const text of ['a', 'b']) wire.writeDocument(say(text));
      return wire;
    };
    expect(hexOf(written('BINARY'))).to.equal('06000000c3736179e16106000000c3736179e162');
    expect(written('TEXT').toString()).to.equal('\x07\0\0\0say: a\n\0\x07\0\0\0say: b\n');
    expect(written('YAML_ONLY').toString()).to.equal('say: a\n...\nsay: b\n...\n');
    expect(written('JSON_ONLY').toString()).to.equal('{"say":"a"}\n{"say":"b"}\n');
  });

  it('are read as text by any text wire, however they are marked', () => {
    for (const type of ['TEXT', 'YAML', 'YAML_ONLY']) {
      expect(
        said(wireOver(type, '\ufeff# log\r\n---\r\nsay: a\r\n---\nsay: b\n...\n...\nsay: c\n...\n\n')),
      ).to.deep.equal(['a', 'b', 'c']);
    }
    expect(said(wireOver('JSON', '{"say":"a"}{"say":"b"}\n'))).to.deep.equal(['a', 'b']);
  });

  it('are all still there after a search for an absent field', () => {
    const wire = wireOver('JSON_ONLY', '{"say":"a"}\n{"say":"b"}\n');
    expect([wire.read('nope').text(), said(wire)]).to.deep.equal([null, ['a', 'b']]);
  });

  it('are not seen until they are complete', () => {
    const wire = emptyWire('BINARY');
    const document = wire.writingDocument();
    say('a')(wire);
    expect(said(wire)).to.deep.equal([]);
    document.close();
    expect(said(wire)).to.deep.equal(['a']);
  });

  it('hold one root where a second would be read as another document', () => {
    for (const type of ['YAML_ONLY', 'JSON_ONLY']) {
      const wire = emptyWire(type);
      expectWireError(() => wire.writeDocument(() => wire.valueOut.int32(1).valueOut.int32(2)), {
        code: 'INVALID_USE',
      });
      expect(wire.toString()).to.equal('');
    }
  });
});
