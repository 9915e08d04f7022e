import { expect } from 'chai';
import { SimulatedLedger } from '../../lib/sim';

/** A ledger that takes `perSecond` transactions, evenly, while time is advanced. */
function channel(kind?) {
  const clock = { time: 0, now: () => clock.time };
  const ledger = new SimulatedLedger(clock, kind);
  function pass(seconds: number, perSecond: number) {
    const from = clock.time;
    for (let done = 0; done < seconds * perSecond; done++) {
      clock.time = from + (1000 * done) / perSecond;
      ledger.commit();
    }
    clock.time = from + 1000 * seconds;
  }
  return { pass, watch: () => ledger.watch() };
}

describe('the simulated ledger', () => {
  for (const perSecond of [20, 1000]) {
    it(`shows ${perSecond} transactions a second, but not to a client that has only just begun`, () => {
      const { pass, watch } = channel();
      pass(30, perSecond);
      const rate = watch();
      expect(rate()).to.equal(undefined);

      pass(20, perSecond);
      expect(rate()).to.be.closeTo(perSecond, perSecond / 4);
    });
  }

  for (const [kind, shown] of [
    ['uncommitted', 0],
    ['unreadable', undefined],
  ]) {
    it(`shows ${shown} when it is ${kind}`, () => {
      const { pass, watch } = channel(kind);
      const rate = watch();
      rate();
      pass(20, 100);

      expect(rate()).to.equal(shown);
    });
  }

  it('shows a rise only after its blocks, and an idle channel as 0', () => {
    const { pass, watch } = channel();
    const rate = watch();
    rate();
    pass(20, 20);
    pass(0.5, 200);
    expect(rate()).to.be.below(30);

    pass(30, 200);
    expect(rate()).to.be.closeTo(200, 50);
    pass(60, 0);
    expect(rate()).to.equal(0);
  });
});
