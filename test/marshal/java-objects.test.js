import { expect } from 'chai';
import { convert, LongConverter } from 'chronicle-wire-ts';
import { Order } from '../../examples/trading.js';
import { fixture, fixtureText } from '../support/files.js';
import { Book, Level, Tick } from '../support/java-types.js';
import { ALL_TYPES, describeBothCodecs, emptyWire, wireOver } from '../support/wires.js';

const orderOf = (id, symbol, side, price, qty, time, account) =>
  new Order({ id, symbol, side, price, qty, active: false, time, account });
const order = orderOf(1, 'USDJPY', 'BUY', 1.1847, 314, 1676439109857123459n, 'acct-4');

const OBJECTS = {
  order,
  book: new Book({
    symbol: LongConverter.base85.parse('EURUSD'),
    bids: [1.085, 1.0849, 1.0848].map((price, index) => new Level({ price, size: (index + 1) * 1e6 })),
    asks: [],
    tags: { venue: 'LMAX', tier: '1' },
    last: order,
    extra: orderOf(2, 'GBPUSD', 'SELL', 1.9978, 1749, 1676439109858123462n, 'acct-73'),
  }),
  tick: new Tick({ time: 1676439109856123456n, bid: 1.0849, ask: 1.0851, size: 500, venue: 'LMAX' }),
};

const EXTENSIONS = { BINARY: 'bin', FIELDLESS_BINARY: 'fieldless.bin', TEXT: 'yaml', YAML: 'yaml', JSON_ONLY: 'json' };

describeBothCodecs("Java's objects", () => {
  for (const [name, value] of Object.entries(OBJECTS)) {
    const Type = value.constructor;

    for (const [type, extension] of Object.entries(EXTENSIONS)) {
      const data = fixture(`objects/${name}.${extension}`);

      it(`${name} is read in ${type}`, () => {
        const read = wireOver(type, data).valueIn.object(Type);
        expect(read).to.be.instanceOf(Type).and.to.deep.equal(value);
        expect(read.equals(value)).to.equal(true);
      });

      if (type === 'JSON_ONLY') continue;

      it(`${name} is written byte for byte in ${type}`, () => {
        expect(emptyWire(type).valueOut.object(value).bytes.toUint8Array()).to.deep.equal(data);
      });

      it(`${name} passes through ${type} with no class, and is written back the same`, () => {
        // Book and Tick are not registered in these tests, and Order gets a name that is not.
        const unknown = new Uint8Array(
          Buffer.from(
            Buffer.from(data)
              .toString('latin1')
              .replace(/Order|Book|Tick/, (it) => it.toUpperCase()),
            'latin1',
          ),
        );
        const again = emptyWire(type).valueOut.object(wireOver(type, unknown).valueIn.object());
        if (extension !== 'yaml') expect(again.bytes.toUint8Array()).to.deep.equal(unknown);
        else expect(convert(again.toString(), { to: 'binary' })).to.deep.equal(convert(unknown, { to: 'binary' }));
      });
    }

    it(`${name} prints as Java's toString does`, () => {
      expect(value.toString()).to.equal(fixtureText(`objects/${name}.yaml`));
    });

    for (const type of ALL_TYPES) {
      it(`${name} round-trips in ${type}`, () => {
        expect(emptyWire(type).write('v').object(value).read('v').object(Type)).to.deep.equal(value);
      });
    }
  }
});
