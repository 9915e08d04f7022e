import { expect } from 'chai';
import { parseHTML } from 'linkedom';
import { scenarioPage } from '../../lib/report/scenario/scenarioPage';
import { parseScenario, simulate } from '../../lib/sim';

const study = {
  ...{ transactions: 20, transactionsPerSecond: 0.1, organizations: 2, clients: 1, strategies: ['gateway', 'all'] },
  sweep: {
    faults: {
      slow: [{ kind: 'slow', peer: 1, addMs: 200 }],
      none: [],
      frozen: [{ kind: 'hang', peer: 2, fromMs: 100, toMs: 20_100 }],
    },
  },
};

/** The opening's sentences, had the runs given these figures. */
async function opening(source, figures = {}) {
  const saved = await simulate(await parseScenario(source), { workers: 0 });
  const results = saved.results.map((run) => ({ ...run, ...figures[`${run.parameters.faults} ${run.strategy}`] }));
  const { document } = parseHTML(scenarioPage({ ...saved, results }, []));
  return [...document.querySelectorAll('h1 + .answer :is(p, li)')].map(({ textContent }) => textContent);
}

describe("the opening of a scenario's report", () => {
  const gateway = { meanMs: 30, p99Ms: 90, requestsPerTransaction: 2 };

  it('compares each strategy with the Gateway, and tells what each fault does', async () => {
    const sentences = await opening(study, {
      'none gateway': gateway,
      'none all': { meanMs: 12, p99Ms: 180, requestsPerTransaction: 3 },
      'slow gateway': { meanMs: 230, p99Ms: 1500 },
      'slow all': { meanMs: 13, p99Ms: 40, failed: 1, transactions: 10 },
      'frozen gateway': { overloaded: true },
      'frozen all': { meanMs: null, p99Ms: null },
    });

    expect(sentences).to.deep.equal([
      '“all” is 2.5 times as fast as the Gateway at the mean (12.0 ms), and 2.0 times as slow at p99 (180 ms), for 50% more executions (3.00 per transaction).',
      'The Gateway takes 30.0 ms at the mean and 90.0 ms at p99 (the time that 1 transaction in 100 exceeds), with 2.00 executions per transaction.',
      'If the gateway peer peer0.org1 answers 200 ms late, the Gateway takes 230 ms (p99 1.50 s) and “all” takes 13.0 ms (p99 40.0 ms) but fails 10% of the transactions.',
      'If the peer peer0.org2 freezes for 20 s in a run of 200 s, the Gateway overloads the peers and “all” fails every transaction.',
    ]);
  });

  it('claims no gain from noise or overload', async () => {
    const [near] = await opening(study, { 'none gateway': gateway, 'none all': { ...gateway, meanMs: 29 } });
    const [overloaded] = await opening(study, { 'none all': { overloaded: true } });

    expect(near).to.include('about as fast as the Gateway').and.include('no more executions');
    expect(overloaded).to.equal('“all” overloads the peers.');
  });

  it('names the cell that it speaks of, and is absent without the Gateway', async () => {
    expect((await opening({ ...study, sweep: { load: [0.1, 0.2] } }))[0]).to.equal('With load = 0.1:');
    expect(await opening({ ...study, strategies: ['all', 'open'] })).to.deep.equal([]);
  });
});
