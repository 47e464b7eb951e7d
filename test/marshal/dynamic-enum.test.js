import { expect } from 'chai';
import { aliases, defineDynamicEnum, Marshallable, WireType, w } from 'chronicle-wire-ts';
import { z } from 'zod';
import { ALL_TYPES, emptyWire, expectWireError, roundTrip } from '../support/wires.js';

describe('a dynamic enum', () => {
  class Server extends defineDynamicEnum('Server', { priority: z.int32() }) {
    static LN_A = this.updateEnum(new this({ name: 'LN_A', priority: 101 }));
  }
  const Route = Marshallable.define('Route', { server: Server });
  const RefData = Marshallable.define('RefData', {
    data: w.asMarshallable(Server),
    other: w.asMarshallable(Marshallable),
  });
  aliases.add(Server);

  it('goes by name, and by its fields where that is asked for', () => {
    const fields = '!Server {\n  name: LN_A,\n  priority: 101\n}\n';
    expect(new Route({ server: Server.LN_A }).toString()).to.equal('!Route {\n  server: LN_A\n}\n');
    expect(WireType.TEXT.asString(Server.LN_A)).to.equal('!Server LN_A\n');
    expect([WireType.TEXT.asString(Server.LN_A, w.asMarshallable(Server)), Server.LN_A.toString()]).to.deep.equal([
      fields,
      fields,
    ]);
    expect(`!Server ${emptyWire('TEXT').valueOut.marshallable(Server.LN_A)}`).to.equal(fields);
  });

  for (const type of ALL_TYPES) {
    it(`is the one member after ${type}, and cannot be used before it is added`, () => {
      const route = new Route({ server: Server.LN_A });
      for (const read of [
        roundTrip(type, route, Route).server,
        roundTrip(type, Server.LN_A),
        route.deepCopy().server,
      ]) {
        expect(read).to.equal(Server.LN_A);
      }

      const added = new Server({ name: `HK_${type}`, priority: 200 });
      const { data, other } = roundTrip(type, new RefData({ data: added, other: added }), RefData);
      expect([data, other]).to.deep.equal([added, added]);
      expectWireError(() => roundTrip(type, new Route({ server: added }), Route), {
        code: 'INVALID_VALUE',
        path: 'v.server',
      });
      const member = Server.updateEnum(data);
      expect(roundTrip(type, new Route({ server: added }), Route).server).to.equal(member);
      expect(Server.values().at(-1)).to.equal(Server.get(added.name)).and.to.be.instanceOf(Server);
    });
  }

  it('changes a member in place, but never by reading alone', () => {
    const { server } = Route.fromString('server: { name: LN_A, priority: 128 }');
    expect([server.priority, Server.LN_A.priority]).to.deep.equal([128, 101]);
    expect(Server.updateEnum(server)).to.equal(Server.LN_A).and.to.include({ priority: 128 });
    Server.LN_A.priority = 101;
  });

  it('refuses what is not of it, and a reset', () => {
    expectWireError(() => Server.updateEnum({ name: 'x', priority: 1 }), { code: 'TYPE_MISMATCH' });
    expectWireError(() => new Route({ server: 'LN_A' }).toString(), { code: 'TYPE_MISMATCH', path: 'server' });
    expectWireError(() => Route.fromString('server: constructor'), { code: 'INVALID_VALUE' });
    expectWireError(() => Server.LN_A.reset(), { code: 'INVALID_USE' });
  });
});
