import { expect } from 'chai';
import { resultsText } from '../../lib/cli/resultsText';
import { scenarioPage } from '../../lib/report/scenario/scenarioPage';
import { parseScenario, readScenario, simulate } from '../../lib/sim';
import { documentOf, textsOf } from './support';

const hang = (fromMs, toMs?) => [{ kind: 'hang', peer: 2, fromMs, toMs }];
const network = { transactions: 20, transactionsPerSecond: 0.1, organizations: 2, clients: 1 };
const study = {
  ...network,
  strategies: ['gateway', 'all'],
  sweep: { faults: { slow: [{ kind: 'slow', peer: 1, addMs: 200 }], none: [], frozen: hang(30_000, 50_000) } },
};

/** The results, had the runs given these figures. */
async function savedWith(source, figures = {}) {
  const saved = await simulate(await parseScenario(source), { workers: 0 });
  const nameOf = ({ parameters, strategy }) => [parameters.faults, strategy].filter(Boolean).join(' ');
  return { ...saved, results: saved.results.map((run) => ({ ...run, ...figures[nameOf(run)] })) };
}

const sentencesOf = (saved) => textsOf(documentOf(scenarioPage(saved, [])), 'h1 + .answer p');
const opening = async (source, figures?) => sentencesOf(await savedWith(source, figures));

describe("the opening of a scenario's report", () => {
  const gateway = { meanMs: 30, ci95Ms: 1, p99Ms: 90, requestsPerTransaction: 2 };
  const fast = { meanMs: 12, ci95Ms: 1, p99Ms: 180, requestsPerTransaction: 3 };

  it('compares each strategy with the Gateway, and tells what each fault does', async () => {
    const sentences = await opening(study, {
      'none gateway': gateway,
      'none all': fast,
      'slow gateway': { meanMs: 230, p99Ms: 1500, failed: 1, transactions: 10 },
      'slow all': { meanMs: 13, p99Ms: 40 },
      'frozen gateway': { meanMs: null, p99Ms: null },
      'frozen all': fast,
    });

    expect(sentences).to.deep.equal([
      'With healthy peers, “all” is 2.5 times as fast as the Gateway (12.0 ms on average, 99% within 180 ms) for 50% more executions; the Gateway takes 30.0 ms (99% within 90.0 ms).',
      'If the gateway peer peer0.org1 answers 200 ms late throughout, “all” takes 13.0 ms (99% within 40.0 ms); the Gateway fails 10% of the transactions and otherwise takes 230 ms (99% within 1.50 s).',
      'If the peer peer0.org2 freezes for 20.0 s of the 190 s measured, “all” takes 12.0 ms (99% within 180 ms); the Gateway fails every transaction.',
      'These are simulated times to endorse, at 0.1 transactions a second; ordering and commit come on top.',
    ]);
  });

  it('claims no gain from noise or overload', async () => {
    const first = async (all) => (await opening(study, { 'none gateway': gateway, 'none all': all }))[0];

    expect(await first({ ...gateway, meanMs: 29 })).to.match(/about as fast as the Gateway.*no more executions/);
    expect(await first({ ...fast, ci95Ms: 17 })).to.include('within the margin of error of the Gateway');
    expect(await first({ ...fast, ci95Ms: null })).to.include('within the margin of error of the Gateway');
    expect(await first({ ...fast, meanMs: 60 })).to.include('2.0 times as slow');
    expect(await first({ overloaded: true })).to.match(/; “all” overloads the peers\.$/);
  });

  it('shows strategies whose intervals overlap as joint leaders', async () => {
    const saved = await savedWith({ ...study, sweep: {} }, { gateway, all: { ...fast, ci95Ms: 17 } });
    expect(textsOf(documentOf(scenarioPage(saved, [])), '.tiles > *')[0]).to.match(/“all” and gateway.*lowest mean/);
  });

  for (const flawed of [
    { 'none all': { ...fast, failed: 2 } },
    { 'slow all': { failed: 2 } },
    { 'slow all': { stale: 2 } },
  ]) {
    it(`puts last a strategy that loses transactions: ${Object.entries(flawed).map(([run, figures]) => [run, Object.keys(figures).at(-1)])}`, async () => {
      const figures = {
        'none gateway': gateway,
        'none all': fast,
        'none adaptive': { ...fast, meanMs: 20 },
        ...flawed,
      };
      const [first] = await opening({ ...study, strategies: ['all', 'adaptive', 'gateway'] }, figures);
      expect(first).to.match(/^With healthy peers, adaptive is 1.5 times .*; the Gateway takes .*; “all” /);
    });
  }

  it('names a fault that every cell has, and how long transactions met it', async () => {
    const leads = async (changes) =>
      (await opening({ ...study, ...changes })).slice(0, -1).map((text) => text.split(',')[0]);

    expect(await leads({ faults: hang(0, 30_000), sweep: {} })).to.eql([
      'If the peer peer0.org2 freezes for 20.0 s of the 190 s measured',
    ]);
    expect(await leads({ sweep: { faults: { late: hang(300_000), end: hang(198_000, 900_000) } } })).to.eql([
      'With healthy peers',
      'If the peer peer0.org2 freezes for the last 2.00 s of the 190 s measured',
    ]);
  });

  it('names the cell that it speaks of, and warns of measured samples', async () => {
    const swept = await opening({ ...study, sweep: { jitterMs: [1, 2] } });
    const measured = await opening({
      ...study,
      organizations: { A: [{ name: 'a', computation: { samples: [3, 4] } }], B: 1 },
    });

    expect(swept.at(-1)).to.include('in the cell with jitterMs = 1 (one of 2)').and.not.include('busy');
    expect(measured.at(-1)).to.include('a machine that was busy');
  });

  it('is there with the default strategies, and absent without the Gateway', async () => {
    expect((await opening(network))[0]).to.include('the Gateway takes');
    expect(await opening({ ...study, strategies: ['all', 'open'] })).to.deep.equal([]);
  });

  it('ends what `npm start` prints, before the commands to try next', async () => {
    const saved = await simulate(await readScenario('examples/scenarios/consortium.yaml'), { workers: 0 });
    const [healthy, frozen, scope, commands] = resultsText(saved).split('\n\n').slice(-4);

    expect([healthy, frozen, scope]).to.eql(sentencesOf(saved));
    expect(healthy).to.match(/^With healthy peers, adaptive is 1\.\d times as fast/);
    expect(frozen).to.match(/freezes for 20.0 s .* adaptive takes \d\d\.\d ms/);
    expect(commands).to.match(/rx-endorse reproduce\n.*rx-endorse measure/);
  });
});
