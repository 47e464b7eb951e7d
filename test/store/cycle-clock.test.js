import { expect } from 'chai';

describe("an appender's clock", () => {
  it('follows a Date.now that was replaced before the library was loaded', async () => {
    const schedule = { cycleAt: (millis) => Math.floor(millis / 1000), startOf: (cycle) => cycle * 1000 };
    const { now } = Date;
    let millis = 0;
    Date.now = () => millis;
    try {
      const { CycleClock, systemClock } = await import('../../dist/store/queue/cycle-clock.js?afresh');
      const clock = new CycleClock(schedule, systemClock);
      expect(clock.cycleAt(0)).to.equal(0);
      millis = 5000;
      expect(clock.cycleAt(0.1)).to.equal(5);
    } finally {
      Date.now = now;
    }
  });
});
