import { expect } from 'chai';
import { seededRandom } from '../../lib';
import { DelayEstimate } from '../../lib/estimates/delayEstimate';
import { Variation } from '../../lib/estimates/variation';

function learn(draw: (random: () => number) => number) {
  const [variation, delays, random] = [new Variation(), new DelayEstimate(), seededRandom(1)];
  for (let id = 0; id < 3000; id++) {
    const delayMs = draw(random);
    variation.add(delayMs, delays.usual, delays.isOutlier(delayMs));
    delays.measure(delayMs, id, id, 0);
  }
  const { usual } = delays;
  const { heaviness } = variation;
  return { heaviness, stallMs: variation.stallMsOf(usual), isSteady: variation.isSteady(usual, usual.tailMs) };
}

const exponential = (random: () => number) => -10 * Math.log(1 - random());

describe('Variation', () => {
  it('finds exponential delays neither heavy nor steady, however far away the peer is', () => {
    for (const floorMs of [0, 200]) {
      const { heaviness, stallMs, isSteady } = learn((random) => floorMs + exponential(random));

      expect(heaviness).to.be.closeTo(1, 0.3);
      expect(stallMs).to.be.below(0.5);
      expect(isSteady).to.equal(false);
    }
  });

  it('finds a constant time behind an occasional queue steady', () => {
    expect(learn((random) => 10 + (random() < 0.1 ? 10 * random() : 0)).isSteady).to.equal(true);
  });

  it('sees rare long computations among constant ones', () => {
    const { heaviness, stallMs, isSteady } = learn((random) => (random() < 0.1 ? 50 : 5));

    // One call in ten takes 45 ms more, and such a mixture is five times as heavy as an exponential.
    expect(stallMs).to.be.closeTo(4.5, 1.5);
    expect(heaviness).to.be.closeTo(5, 1.5);
    expect(isSteady).to.equal(false);
  });
});
