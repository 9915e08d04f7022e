import { expect } from 'chai';
import { map, NEVER, take, timer } from 'rxjs';
import { adaptive, defaultStrategy, defaultStrategyName, endorse, open, seededRandom, strategyNamed } from '../../lib';
import { VirtualScheduler } from '../../lib/sim';
import { brief, marbles, peers } from '../support/marbles';
import { closedLoop } from '../support/traffic';
import { results } from '../support/simulation';

const MAJORITY = { organizations: 5, peersPerOrganization: 2, policy: 'MAJORITY Endorsement' };

/** One client sends a request every 50 ms. `delayOf` gives a peer's delay for a request, or nothing for silence. */
function drive(ids, count, delayOf, options = {}) {
  const scheduler = new VirtualScheduler();
  const outcomes = [];
  const transport = ({ id }, { payload }) => {
    const delayMs = delayOf(id, payload);
    return delayMs === undefined ? NEVER : timer(delayMs, scheduler).pipe(map(() => ({ value: id })));
  };
  const given = { peers: peers(ids), policy: 'ANY Endorsement', strategy: defaultStrategy, timeoutMs: 1000 };
  timer(0, 50, scheduler)
    .pipe(
      take(count),
      map((payload) => ({ payload })),
      endorse({ ...given, transport, scheduler, random: seededRandom(1), ...options }),
    )
    .subscribe((outcome) => (outcomes[outcome.id] = outcome));
  scheduler.flush();
  return outcomes;
}

const DELAYS_MS = { a: 5, b: 10, c: 20, d: 30 };

describe('adaptive', () => {
  it('is what endorse uses when given no strategy', () => {
    const run = (strategy) =>
      drive('a b c d', 100, (id, at) => (id === 'a' && at >= 50 ? undefined : DELAYS_MS[id]), { strategy }).map(
        ({ latencyMs, asked }) => [latencyMs, asked],
      );

    expect(run(undefined)).to.deep.equal(run(adaptive())).and.not.deep.equal(run(open));
    expect(run(strategyNamed(defaultStrategyName))).to.deep.equal(run(undefined));
  });

  it('refuses a budget below 1', () => expect(() => adaptive({ budget: 0 })).to.throw(RangeError, 'not 0'));

  it(
    'starts with two spares or, without room for any, hedges a peer that has never answered after a second',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const calls = { a: cold('-'), b: cold('--r', { r: {} }), c: cold('-'), d: cold('-') };
      const run = (strategy) =>
        cold('s|', { s: { payload: 0 } }).pipe(
          endorse({
            peers: peers('a b c d'),
            policy: 'ANY Endorsement',
            strategy,
            transport: ({ id }) => calls[id],
            random: () => 0.999,
          }),
          brief(),
        );

      expectObservable(run(adaptive())).toBe('--(x|)', { x: '0: b' });
      expectObservable(run(adaptive({ budget: 1 }))).toBe('1002ms (x|)', { x: '0: b' });
      expectSubscriptions(calls.a.subscriptions).toBe(['^-!', '^ 1001ms !']);
      expectSubscriptions(calls.c.subscriptions).toBe('^-!');
      expectSubscriptions(calls.d.subscriptions).toBe([]);
    }),
  );

  for (const [trouble, delayMs] of [
    ['slows', 300],
    ['hangs', undefined],
  ]) {
    it(`leaves a peer that ${trouble} at the cost of a few hedges, and returns once it recovers`, () => {
      const outcomes = drive('a b c d', 300, (id, at) =>
        id === 'a' && at >= 100 && at < 200 ? delayMs : DELAYS_MS[id],
      );
      const latencies = outcomes.map(({ latencyMs }) => latencyMs);
      const meanwhile = latencies.slice(100, 200);

      expect(Math.max(...meanwhile)).to.be.below(25);
      expect(meanwhile.filter((latencyMs) => latencyMs > 10)).to.have.length.at.most(4);
      expect(new Set(latencies.slice(240))).to.deep.equal(new Set([5]));
    });
  }

  it('finds a peer that has become the fastest', () => {
    const outcomes = drive('a b c d', 300, (id, at) => (id === 'd' && at >= 100 ? 1 : DELAYS_MS[id]));

    expect(new Set(outcomes.slice(200).map(({ latencyMs }) => latencyMs))).to.deep.equal(new Set([1]));
  });

  it('does not run through all peers for a transaction that is slow everywhere', () => {
    const outcomes = drive('a b c d e f g h i j k l m n o p', 51, (_, at) => (at === 50 ? 200 : 5));

    expect(outcomes[50].asked).to.be.within(2, 6);
  });

  it('beats OPEN over a wide-area network, with fewer requests', async () => {
    const [ours, open] = await results({ network: 's3', load: 0.9 }, 'adaptive', 'open');

    expect(ours.meanMs).to.be.below(0.75 * open.meanMs);
    expect(ours.requestsPerTransaction).to.be.below(3);
  });

  it('does not herd onto the nearest peers under load', async () => {
    const [ours, open] = await results(
      { network: 's2', load: 0.9, transactions: 30000, warmUp: 0.6 },
      'adaptive',
      'open',
    );

    expect(ours.meanMs).to.be.below(1.04 * open.meanMs);
    expect(ours.requestsPerTransaction).to.be.at.most(open.requestsPerTransaction);
  });

  it('does not saturate an organisation that every transaction needs', async () => {
    const policy = "AND('Org1MSP.peer', OR('Org2MSP.peer', 'Org3MSP.peer', 'Org4MSP.peer', 'Org5MSP.peer'))";
    const [ours] = await results({ ...MAJORITY, policy, network: 's1', load: 0.9, transactions: 10000 }, 'adaptive');

    // Asking both of its peers every time would load each by 0.9.
    expect(ours.peers[0].utilization).to.be.below(0.65);
  });

  it('keeps its spares where a few transactions take very long, from a cold start', async () => {
    const computation = { distribution: 'bimodal-exponential', cv: 2 };
    const [ours, open] = await results({ network: 's1', load: 0.2, computation }, 'adaptive', 'open');

    expect(ours.meanMs).to.be.below(1.1 * open.meanMs);
  });

  for (const computation of [
    { distribution: 'bimodal-exponential', cv: 2 },
    { distribution: 'bimodal', cv: 5 },
  ]) {
    it(`keeps its spares where a few transactions take very long: ${computation.distribution}`, async () => {
      const scenario = { network: 's1', load: 0.2, computation, transactions: 10000, warmUp: 0.3 };
      const [ours, open] = await results(scenario, 'adaptive', 'open');

      expect(ours.meanMs).to.be.below(1.1 * open.meanMs);
      expect(ours.p99Ms).to.be.below(1.25 * open.p99Ms);
    });
  }

  it('keeps to a budget that is not whole', async () => {
    const [ours] = await results({ network: 's1', load: 0.1 }, 'adaptive-2.5');

    expect(ours.requestsPerTransaction).to.be.within(2.45, 2.5);
  });

  for (const [where, computation] of [
    ['computation time is constant', { distribution: 'constant' }],
    ["computation time is the transaction's own", { sharedFraction: 1 }],
  ]) {
    it(`sends few spares where ${where}`, async () => {
      const [ours] = await results({ network: 's1', computation, transactions: 12000, warmUp: 0.3 }, 'adaptive');

      expect(ours.requestsPerTransaction).to.be.below(1.2);
    });
  }

  it('sends few spares where time is constant and a majority keeps the peers busy', async () => {
    const scenario = { ...MAJORITY, network: 's1', load: 0.9, computation: { distribution: 'constant' } };
    const [ours] = await results(scenario, 'adaptive');

    expect(ours.requestsPerTransaction).to.be.below(1.2 * 3);
  });

  for (const [clients, load, transactions] of [
    [1, 6.4, 8000],
    [8, 2.4, 8000],
    [8, 4.4, 8000],
    // The spares of 200 first requests make a queue that lasts a few seconds.
    [200, 6.4, 20000],
  ]) {
    it(`keeps up with random choice when ${clients} clients use ${load} of 8 cores`, async () => {
      const [ours, random] = await results({ network: 's1', clients, load, transactions }, 'adaptive', 'rnd-1');

      expect(ours).to.include({ failed: 0, overloaded: false });
      expect(ours.meanMs).to.be.below(1.25 * random.meanMs);
    });
  }

  for (const ledger of ['uncommitted', 'unreadable']) {
    it(`overloads no peer where the load of 50 clients is ${ledger}`, async () => {
      const [ours] = await results({ network: 's1', clients: 50, load: 6.4, transactions: 8000, ledger }, 'adaptive');

      expect(ours).to.include({ failed: 0, overloaded: false });
      expect(ours.requestsPerTransaction).to.be.below(1.2);
    });
  }

  it('keeps its spares through the late replies that chance brings', async () => {
    const scenario = { network: 's1', organizations: 3, clients: 1, load: 0.3, computation: { meanMs: 50 } };
    const [ours, open] = await results({ ...scenario, transactions: 2000 }, 'adaptive', 'open');

    expect(ours.meanMs).to.be.below(1.15 * open.meanMs);
  });

  it('is as quick as OPEN for a few quiet clients from their first calls', async () => {
    const [ours, open] = await results({ network: 's1', clients: 4, load: 0.2, transactions: 800 }, 'adaptive', 'open');

    expect(ours.meanMs).to.be.below(1.1 * open.meanMs);
  });

  it('spreads the calls of one busy client over peers with several cores', async () => {
    const scenario = { seed: 11, network: 's1', clients: 1, cores: 4, load: 25.6, transactions: 8000 };
    const [ours, random] = await results(scenario, 'adaptive', 'rnd-1');

    expect(ours.meanMs).to.be.below(random.meanMs);
  });

  it('does not let one busy client swing from one distant peer to the next', async () => {
    const scenario = { network: 's3', clients: 1, cores: 4, load: 25.6, transactions: 15000 };
    const [ours, random] = await results(scenario, 'adaptive', 'rnd-1');

    expect(ours.meanMs).to.be.below(1.25 * random.meanMs);
  });

  it('finds that near peers that vary are quicker together than the far, steady one that is best alone', async () => {
    const computation = { meanMs: [18, 16, 14, 12, 8, 6, 4, 2] };
    const [ours, open] = await results({ network: 's2', load: 0.15, computation }, 'adaptive', 'open');

    expect(ours.meanMs).to.be.below(open.meanMs);
  });

  describe('for callers who each await their last outcome', () => {
    const network = { organizations: 3, peersPerOrganization: 2, policy: 'MAJORITY Endorsement', network: 's1' };
    const callsOf = async (options) => (await closedLoop(network, 'adaptive', options)).requestsPerTransaction;

    it('soon sends spares to idle peers', async () => {
      expect(await callsOf({ callers: 1, requests: 200, callCostMs: 2.5 })).to.be.above(2.5);
    });

    it('sends spares for a caller who pauses between calls', async () => {
      expect(await callsOf({ callers: 1, requests: 300, callCostMs: 2.5, pauseMs: 150 })).to.be.above(2.3);
    });

    it('sends next to none to peers that were saturated from the start', async () => {
      expect(await callsOf({ callers: 64, requests: 1500 })).to.be.below(1.1 * 2);
    });

    it('sends none while its own process is saturated', async () => {
      expect(await callsOf({ callers: 1, requests: 300, isSaturated: () => true })).to.be.below(1.02 * 2);
    });
  });

  it('hardly notices a peer that hangs', async () => {
    const [healthy] = await results(MAJORITY, 'adaptive');
    const [hurt] = await results({ ...MAJORITY, faults: [{ kind: 'hang', peer: 1, fromMs: 20000 }] }, 'adaptive');

    expect(hurt.failed).to.equal(0);
    expect(hurt.p99Ms).to.be.below(1.3 * healthy.p99Ms);
  });
});
