import { expect } from 'chai';
import { seededRandom } from '../../lib';
import { toCandidate } from '../../lib/core/selection';
import { PeerEstimate } from '../../lib/estimates/peerEstimate';
import { Variation } from '../../lib/estimates/variation';

/** A peer 30 ms away with an exponential wait of 10 ms, that gets one request in `every`. */
function known(every = 1) {
  const [estimate, variation, random] = [new PeerEstimate(), new Variation(), seededRandom(1)];
  const predict = (now = 0, requestsPerMs = 0) =>
    estimate.predict(toCandidate({ id: 'a', mspId: 'A' }), now, requestsPerMs, variation);
  for (let id = 0; id < 4000; id++) {
    predict();
    if (id % every === 0) {
      estimate.noteCall(id, { sentAt: 0 });
      estimate.calls.delete(id);
      estimate.delays.measure(30 - 10 * Math.log(1 - random()), id, 0, 0);
    }
  }
  return { estimate, predict };
}

describe('PeerEstimate', () => {
  it('expects the floor and one wait, and one more for each pending call', () => {
    const { estimate, predict } = known();
    const { delayMs, spreadMs } = predict();
    [1, 2].forEach((id) => estimate.noteCall(id, { sentAt: 0 }));

    expect(delayMs).to.be.closeTo(40, 1);
    expect(spreadMs).to.be.closeTo(10, 1);
    expect(predict().delayMs).to.be.closeTo(delayMs + 2 * spreadMs, 1e-9);
  });

  it('adds half of a silence beyond the floor', () => {
    const { estimate, predict } = known();
    estimate.noteCall(1, { sentAt: 0 });

    expect(predict(230).delayMs - predict(0).delayMs).to.be.closeTo(100, 0.1);
  });

  it("is as busy as a queue that holds its share of all clients' calls", () => {
    // A queue that is half busy holds one call on average, and one that is a fifth busy holds a quarter.
    expect(known(1).predict(0, 0.1).congestion).to.be.closeTo(0.5, 0.03);
    expect(known(4).predict(0, 0.1).congestion).to.be.closeTo(0.2, 0.03);
  });
});
