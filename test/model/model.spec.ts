import { expect } from 'chai';
import fc from 'fast-check';
import { bestRedundancy, expectedLatencyMs, isStable, seededRandom, utilization } from '../../lib';

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

/** Mean latency over real FIFO queues, which the calls of a transaction reach together. */
function simulate({ peers, needed = 1, load, meanMs = 10 }, asked, transactions = 150_000) {
  const random = seededRandom(1);
  const exponential = (mean) => -mean * Math.log(1 - random());
  const queues = range(1, peers).map(() => ({ freeAt: 0 }));
  let now = 0;
  let total = 0;
  for (let transaction = 0; transaction < transactions; transaction++) {
    now += exponential(meanMs / load);
    const left = [...queues];
    const replies = range(1, asked).map(() => {
      const [queue] = left.splice(Math.floor(random() * left.length), 1);
      queue.freeAt = Math.max(queue.freeAt, now) + exponential(meanMs);
      return queue.freeAt - now;
    });
    total += replies.sort((a, b) => a - b)[needed - 1];
  }
  return total / transactions;
}

describe('utilization and isStable', () => {
  it('spread the calls over the peers', () => {
    expect(utilization({ peers: 8, load: 0.5 }, 4)).to.equal(0.25);
    expect(utilization({ peers: 8, load: 3 }, 8)).to.equal(3);
  });

  it('call a utilisation of 1 unstable', () => {
    expect(isStable({ peers: 8, load: 2 }, 3)).to.equal(true);
    expect(isStable({ peers: 8, load: 2 }, 4)).to.equal(false);
  });

  it('are not misled by rounding just below 1', () => {
    const model = { peers: 29, load: 1.16 };
    expect(utilization(model, 25)).to.be.below(1);
    expect(isStable(model, 25)).to.equal(false);
  });
});

describe('expectedLatencyMs', () => {
  for (const [model, asked, latency] of [
    [{ peers: 1, load: 0.5 }, 1, 20],
    [{ peers: 8, load: 0.5 }, 4, 10 / 3],
    [{ peers: 8, load: 0 }, 8, 1.25],
    [{ peers: 8, load: 0.5, meanMs: 3 }, 8, 0.75],
    [{ peers: 8, needed: 2, load: 0.5 }, 4, 70 / 9],
    [{ peers: 3, needed: 3, load: 0.5 }, 3, 110 / 3],
    // The 1000th harmonic number.
    [{ peers: 1000, needed: 1000, load: 0, meanMs: 1 }, 1000, 7.485470860550345],
  ]) {
    it(`is ${latency.toFixed(2)} for ${asked} of ${JSON.stringify(model)}`, () => {
      expect(expectedLatencyMs(model, asked)).to.be.closeTo(latency, 1e-12);
    });
  }

  it('is infinite once the peers are overloaded', () => {
    expect(expectedLatencyMs({ peers: 8, load: 1 }, 8)).to.equal(Infinity);
    expect(expectedLatencyMs({ peers: 8, load: 2 }, 8)).to.equal(Infinity);
  });

  it('puts half of eight peers 33% and 89% above the best, or 8% and 12% of the computation time', () => {
    const excess = [0.5, 0.1].map((load) => {
      const model = { peers: 8, load };
      const [half, best] = [4, bestRedundancy(model)].map((asked) => expectedLatencyMs(model, asked));
      return [Math.round(100 * (half / best - 1)), Math.round((100 * (half - best)) / 10)];
    });
    expect(excess).to.deep.equal([
      [33, 8],
      [89, 12],
    ]);
  });

  it('matches simulated queues when one peer is asked', () => {
    const model = { peers: 4, load: 2 };
    expect(simulate(model, 1) / expectedLatencyMs(model, 1)).to.be.closeTo(1, 0.02);
  });

  it('matches simulated queues for k-out-of-Q at a low load', () => {
    const model = { peers: 16, needed: 3, load: 0.1 };
    expect(simulate(model, 5, 40_000) / expectedLatencyMs(model, 5)).to.be.closeTo(1, 0.02);
  });

  it('lies below simulated queues when many calls meet a high load', () => {
    const model = { peers: 8, load: 0.7 };
    expect(simulate(model, 8, 40_000) / expectedLatencyMs(model, 8)).to.be.above(1.2);
  });
});

describe('bestRedundancy', () => {
  it('is Q / (2 load) for one endorsement, rounded and clipped', () => {
    const best = [0, 0.1, 0.5, 0.6, 0.9, 1, 2, 7.9].map((load) => bestRedundancy({ peers: 8, load }));
    expect(best).to.deep.equal([8, 8, 8, 7, 4, 4, 2, 1]);
    expect(bestRedundancy({ peers: 100_000, load: 1 })).to.equal(50_000);
  });

  it('grows with the endorsements needed', () => {
    const best = [1, 2, 9, 16].map((needed) => bestRedundancy({ peers: 16, needed, load: 0.9 }));
    expect(best).to.deep.equal([9, 9, 12, 16]);
  });

  it('takes the smaller of two equally good', () => {
    for (const smaller of range(1, 200)) {
      expect(bestRedundancy({ peers: 2 * smaller + 1, load: 1 })).to.equal(smaller);
    }
  });

  it('is undefined when no choice is stable', () => {
    expect(bestRedundancy({ peers: 8, needed: 4, load: 2 })).to.equal(undefined);
  });

  it('is as good as the best of all choices', () => {
    const models = fc.integer({ min: 1, max: 500 }).chain((peers) =>
      fc.record({
        peers: fc.constant(peers),
        needed: fc.integer({ min: 1, max: peers }),
        load: fc.integer({ min: 0, max: 300 }).map((hundredths) => hundredths / 100),
      }),
    );
    fc.assert(
      fc.property(models, (model) => {
        const lowest = Math.min(...range(model.needed, model.peers).map((asked) => expectedLatencyMs(model, asked)));
        const best = bestRedundancy(model);
        if (lowest === Infinity) expect(best).to.equal(undefined);
        else expect(expectedLatencyMs(model, best) / lowest).to.be.closeTo(1, 1e-11);
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe('a bad model', () => {
  for (const [change, message] of [
    [{ peers: 0 }, 'peers must be a whole number from 1 to 100000, not 0'],
    [{ peers: 100_001 }, 'not 100001'],
    [{ peers: '8' }, 'not "8"'],
    [{ needed: 9 }, 'needed must be a whole number from 1 to 8, not 9'],
    [{ needed: 1.5 }, 'not 1.5'],
    [{ load: -1 }, 'load must be a number from 0 up, not -1'],
    [{ load: undefined }, 'load must be a number from 0 up, not undefined'],
    [{ load: NaN }, 'not NaN'],
    [{ meanMs: 0 }, 'meanMs must be a number above 0, not 0'],
    [{ meanMs: Infinity }, 'not Infinity'],
  ]) {
    it(`is refused: ${message}`, () => {
      for (const formula of [utilization, isStable, expectedLatencyMs, bestRedundancy]) {
        expect(() => formula({ peers: 8, load: 0.5, ...change }, 4)).to.throw(RangeError, message);
      }
    });
  }

  it('is refused when fewer are asked than needed, or more than there are', () => {
    for (const asked of [1, 9, 2.5]) {
      expect(() => expectedLatencyMs({ peers: 8, needed: 2, load: 0.5 }, asked)).to.throw(
        RangeError,
        `asked must be a whole number from 2 to 8, not ${asked}`,
      );
    }
  });
});
