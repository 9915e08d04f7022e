import { expect } from 'chai';
import { delay, filter, map, pipe, tap } from 'rxjs';
import { choose, expectedLatencyMs, seededRandom, withFeedback } from '../../lib';
import { describeLatencies } from '../../lib/sim/statistics';
import { REFERENCE_LATENCIES, REFERENCE_STRATEGIES, referenceScenario } from '../support/referenceLatencies';
import { results } from '../support/simulation';

const named = (strategy) => ({ name: 'mine', strategy });

describe('runStrategy', () => {
  for (const reference of REFERENCE_LATENCIES.filter(({ peers, load }) => peers === 'equal' && load === 0.1)) {
    it(`agrees with the reference in ${reference.network}`, async () => {
      const scenario = { ...referenceScenario(reference), transactions: 10000 };
      const means = (await results(scenario, ...REFERENCE_STRATEGIES)).map(({ meanMs }) => meanMs);

      reference.meansMs.forEach((meanMs, at) => expect(means[at]).to.be.closeTo(meanMs, 0.05 * meanMs));
    });
  }

  for (const load of [0.5, 4]) {
    it(`equals the closed form for one request at load ${load}`, async () => {
      const [{ meanMs, ci95Ms }] = await results({ network: 's1', load, transactions: 50000 }, 'rnd-1');

      expect(ci95Ms).to.be.below(0.04 * meanMs);
      expect(meanMs).to.be.closeTo(expectedLatencyMs({ peers: 8, load }, 1), ci95Ms);
    });
  }

  it('adds background load to the queue, and jitter to each trip', async () => {
    const scenario = { network: 's1', load: 0.8, backgroundLoad: 0.4, jitterMs: 5, transactions: 30000 };
    const [{ meanMs, peers }] = await results(scenario, 'rnd-1');

    expect(meanMs).to.be.closeTo(10 / (1 - 0.5) + 2 * 5, 1);
    expect(peers[0].utilization).to.be.closeTo(0.5, 0.02);
  });

  it('gives the same result for the same seed, and another for another', async () => {
    const [first, again] = await results({ transactions: 1000 }, 'adaptive', 'adaptive');
    const [other] = await results({ transactions: 1000, seed: 2 }, 'adaptive');

    expect(again).to.deep.equal(first);
    expect(other.meanMs).not.to.equal(first.meanMs);
  });

  it('gives every strategy the same arrivals and computation times', async () => {
    // Both ask everyone, but only one draws on the strategies' random source.
    const [all, shuffled] = await results({ transactions: 1000 }, 'all', 'rnd-8');

    expect(shuffled.quantiles).to.deep.equal(all.quantiles);
  });

  it('lets the oracle see the very times that peers then spend', async () => {
    const [oracle, all] = await results({ load: 1e-4, transactions: 500 }, 'ood-1', 'all');

    expect(oracle.requestsPerTransaction).to.equal(1);
    expect(oracle.meanMs).to.be.closeTo(all.meanMs, 1e-6);
  });

  it("shows each client's strategy its own requests and replies alone, numbered from 0", async () => {
    const clients = [];
    const strategy = ({ asked$, replies$, outcomes$ }) =>
      withFeedback((listen) => {
        const seen = { selected: [], asked: [], replies: [], outcomes: [] };
        clients.push(seen);
        listen(asked$, ({ id }) => seen.asked.push(id));
        listen(replies$, ({ id }) => seen.replies.push(id));
        listen(outcomes$, ({ id }) => seen.outcomes.push(id));
        return pipe(
          tap(({ id }) => seen.selected.push(id)),
          choose(1),
        );
      });
    await results({ clients: 3, transactions: 90 }, named(strategy));

    expect(clients.flatMap(({ selected }) => selected)).to.have.length(90);
    expect(clients).to.have.length(3);
    for (const seen of clients) {
      for (const ids of Object.values(seen)) expect(ids).to.deep.equal([...seen.selected.keys()]);
    }
  });

  it('flags an overloaded run, and no other', async () => {
    const [all, one] = await results({ network: 's1', load: 1.3 }, 'all', 'rnd-1');

    expect([all.overloaded, one.overloaded]).to.deep.equal([true, false]);
  });

  it('counts endorsements that only lagging peers gave', async () => {
    const [{ stale, transactions }] = await results({ faults: [{ kind: 'lag', peer: 1 }] }, 'rnd-1');

    expect(stale / transactions).to.be.closeTo(1 / 8, 0.02);
  });

  const broken = () => {
    throw new Error('Broken');
  };
  for (const [what, strategy, message] of [
    ['cannot start', broken, 'Broken'],
    ['throws', () => map(broken), 'Broken'],
    ['keeps real time', () => pipe(choose(1), delay(1)), 'as in delay(1, context.scheduler)'],
    ['drops requests', () => filter(({ id }) => id > 0), 'dropped 8 requests'],
  ]) {
    it(`reports a strategy that ${what}`, async () => {
      expect(await results({ transactions: 200 }, named(strategy)).catch(String)).to.contain(message);
    });
  }
});

describe('the confidence interval', () => {
  it('covers the true mean of a strongly correlated series about 19 times in 20', () => {
    const random = seededRandom(5);
    const covered = Array.from({ length: 200 }, () => {
      let value = 0;
      const series = Array.from({ length: 4000 }, () => (value = 0.9 * value + random() - 0.5));
      const { meanMs, ci95Ms } = describeLatencies(series).summary;
      return Math.abs(meanMs) <= ci95Ms;
    });

    expect(covered.filter(Boolean).length).to.be.within(180, 197);
  });
});
