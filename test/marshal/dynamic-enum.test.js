import { expect } from 'chai';
import { aliases, defineDynamicEnum, Marshallable, WireType, w } from 'chronicle-wire-ts';
import { z } from 'zod';
import { ALL_TYPES, emptyWire, expectWireError, roundTrip } from '../support/wires.js';

describe('a dynamic enum', () => {
  class ServerId extends defineDynamicEnum('ServerId', { priority: z.int32() }) {
    static LN_A = this.updateEnum(new this({ name: 'LN_A', priority: 101 }));
  }
  const Route = Marshallable.define('Route', { server: ServerId });
  const RefData = Marshallable.define('RefData', {
    data: w.asMarshallable(ServerId),
    other: w.asMarshallable(Marshallable),
  });
  aliases.add(ServerId);

  it('goes by name, and by its fields where that is asked for', () => {
    const fields = '!ServerId {\n  name: LN_A,\n  priority: 101\n}\n';
    expect(new Route({ server: ServerId.LN_A }).toString()).to.equal('!Route {\n  server: LN_A\n}\n');
    expect(WireType.TEXT.asString(ServerId.LN_A)).to.equal('!ServerId LN_A\n');
    expect([WireType.TEXT.asString(ServerId.LN_A, w.asMarshallable(ServerId)), ServerId.LN_A.toString()]).to.deep.equal(
      [fields, fields],
    );
    expect(`!ServerId ${emptyWire('TEXT').valueOut.marshallable(ServerId.LN_A)}`).to.equal(fields);
  });

  for (const type of ALL_TYPES) {
    it(`is the one member after ${type}, and cannot be used before it is added`, () => {
      const route = new Route({ server: ServerId.LN_A });
      for (const read of [
        roundTrip(type, route, Route).server,
        roundTrip(type, ServerId.LN_A),
        route.deepCopy().server,
      ]) {
        expect(read).to.equal(ServerId.LN_A);
      }

      const added = new ServerId({ name: `HK_${type}`, priority: 200 });
      const { data, other } = roundTrip(type, new RefData({ data: added, other: added }), RefData);
      expect([data, other]).to.deep.equal([added, added]);
      expectWireError(() => roundTrip(type, new Route({ server: added }), Route), {
        code: 'INVALID_VALUE',
        path: 'v.server',
      });
      const member = ServerId.updateEnum(data);
      expect(roundTrip(type, new Route({ server: added }), Route).server).to.equal(member);
      expect(ServerId.values().at(-1)).to.equal(ServerId.get(added.name)).and.to.be.instanceOf(ServerId);
    });
  }

  it('changes a member in place, but never by reading alone', () => {
    const { server } = Route.fromString('server: { name: LN_A, priority: 128 }');
    expect([server.priority, ServerId.LN_A.priority]).to.deep.equal([128, 101]);
    expect(ServerId.updateEnum(server)).to.equal(ServerId.LN_A).and.to.include({ priority: 128 });
    ServerId.LN_A.priority = 101;
  });

  it('never gives a member another name', () => {
    const other = new ServerId({ name: 'NY_A', priority: 7 });
    const refills = ALL_TYPES.map(
      (type) => (into) => emptyWire(type).write('v').marshallable(other).read('v').marshallable(into),
    );
    for (const change of [...refills, (into) => other.copyTo(into), (into) => into.setField('name', 'NY_A')]) {
      expectWireError(() => change(ServerId.LN_A), { code: 'INVALID_USE' });
      expect(ServerId.get('LN_A')).to.include({ name: 'LN_A', priority: 101 });
      expect(change(ServerId.LN_A.deepCopy()).name).to.equal('NY_A');
    }
  });

  it('refuses what is not of it, and a reset', () => {
    expectWireError(() => ServerId.updateEnum({ name: 'x', priority: 1 }), { code: 'TYPE_MISMATCH' });
    expectWireError(() => new Route({ server: 'LN_A' }).toString(), { code: 'TYPE_MISMATCH', path: 'server' });
    expectWireError(() => Route.fromString('server: constructor'), { code: 'INVALID_VALUE' });
    expectWireError(() => ServerId.LN_A.reset(), { code: 'INVALID_USE' });
  });
});
