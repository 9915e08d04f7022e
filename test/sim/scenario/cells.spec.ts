import { expect } from 'chai';
import { cellsOf, parseScenario, setupOf } from '../../../lib/sim';
import { refusalOf } from '../../support/files';

const cells = async (source) => cellsOf(await parseScenario(source));

describe('cellsOf', () => {
  it('gives one cell without a sweep', async () => {
    const scenario = await parseScenario({ load: 0.2 });
    expect(cellsOf(scenario)).to.deep.equal([{ parameters: {}, scenario }]);
  });

  it('combines the keys, the last changing fastest', async () => {
    const swept = await cells('sweep: {Network: [s1, s3], computation.mean_ms: ["5", Mixed]}');
    expect(swept.map(({ parameters }) => parameters)).to.deep.equal([
      { network: 's1', 'computation.meanMs': 5 },
      { network: 's1', 'computation.meanMs': 'mixed' },
      { network: 's3', 'computation.meanMs': 5 },
      { network: 's3', 'computation.meanMs': 'mixed' },
    ]);
    expect(swept[2].scenario).to.deep.include({ network: 's3', computation: { meanMs: 5 }, sweep: {} });
  });

  it('steps through a range without rounding errors', async () => {
    const swept = await cells('sweep: {load: {from: 0.1, to: 0.9, step: 0.1}}');
    expect(swept.map(({ scenario }) => scenario.load)).to.deep.equal([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]);
    const around = await cells('sweep: {jitterMs: {from: 0, to: 0.3, step: 0.1}}');
    expect(around.map(({ scenario }) => scenario.jitterMs)).to.deep.equal([0, 0.1, 0.2, 0.3]);
  });

  it('sets a part after the whole, whichever is listed first', async () => {
    const [cell] = await cells('sweep: {computation.cv: [2], computation: {wide: {distribution: log-normal}}}');
    expect(cell.parameters).to.deep.equal({ 'computation.cv': 2, computation: 'wide' });
    expect(cell.scenario.computation).to.deep.equal({ distribution: 'log-normal', cv: 2 });
  });

  it('reaches into lists, and leaves the scenario as it was', async () => {
    const scenario = await parseScenario('faults: [{kind: slow, peer: 1}]\nsweep: {faults.1.factor: [2, 5]}');
    expect(cellsOf(scenario).map((cell) => cell.scenario.faults[0].factor)).to.deep.equal([2, 5]);
    expect(scenario.faults[0]).not.to.have.property('factor');
  });

  it('changes several keys in a case', async () => {
    const swept = await cells('sweep: {case: {today: {}, grown: {organizations: 12, computation.meanMs: 4}}}');
    const peers = swept.map(({ scenario }) => setupOf(scenario).peers);
    expect(peers.map((each) => [each.length, each[0].meanMs])).to.deep.equal([
      [8, 10],
      [12, 4],
    ]);
  });

  it('lets a swept rate replace the load', async () => {
    const [cell] = await cells('load: 0.9\nsweep: {transactionsPerSecond: [10]}');
    expect(setupOf(cell.scenario).load).to.equal(0.1);
  });

  const refusals = {
    'sweep:\n  laod: [1]': 'line 2: sweep.laod: unknown key; did you mean "load"?',
    'sweep:\n  load:\n  - 0.5\n  - -1': 'line 4: sweep.load[2]: must be at least',
    'sweep: {load: [0.5, "0.5"]}': 'a value appears twice',
    'sweep: {load: [1], Load: [2]}': 'swept twice',
    'sweep: {load: {from: 2, to: 1}}': 'must not be below "from"',
    'sweep: {strategies: [open]}': 'every cell runs all of "strategies"',
    'sweep: {faults.1.factor: [2]}': 'the scenario lists no entry 1 there',
    'cores: [1, 2]\nsweep: {organizations: [2, 3]}':
      'line 1: cores: 2 values for 3 peers; give one, or one for each peer (with organizations = 3)',
  };
  for (const [text, message] of Object.entries(refusals)) {
    it(`refuses ${JSON.stringify(text)}`, async () => expect(await refusalOf(parseScenario(text))).to.include(message));
  }
});
