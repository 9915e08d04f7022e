import { expect } from 'chai';
import { measured, percent, withInterval } from '../../lib/report/format';
import { resultsCsv } from '../../lib/report/resultsCsv';
import { scenarioPage } from '../../lib/report/scenario/scenarioPage';
import { documentOf, rowsOf, run, textsOf } from './support';

async function report(scenario: object) {
  const saved = await run(scenario);
  const html = scenarioPage(saved, []);
  // Observable Plot marks a plot that it doubts with a warning sign.
  expect(html).not.to.match(/NaN|undefined|Infinity|\[object|⚠/);
  return { saved, page: documentOf(html) };
}

const rows = (table) => [...table.querySelectorAll('tbody tr')].map((row) => textsOf(row, 'td'));
const panelTitles = (page) => textsOf(page.querySelector('#results figure'), '.panels b');
const tooltips = (page) => textsOf(page.querySelector('#results .panels svg'), 'title');

describe("a scenario's report", () => {
  it('gives the figures of each strategy, and names the leaders', async () => {
    const { saved, page } = await report({ strategies: ['ood-half', 'open', 'dslm'] });
    const [, open] = saved.results;
    expect(rows(page.querySelector('#results table'))[1].slice(0, 4)).to.deep.equal([
      ...['OPEN', withInterval(open.meanMs, open.ci95Ms), measured(open.p50Ms), measured(open.p99Ms)],
    ]);
    expect(panelTitles(page)).to.deep.equal(['Mean latency', '99th percentile', 'Cost to the peers']);
    expect(textsOf(page, '.tiles b')).to.deep.equal(['OPEN', 'OPEN', 'DSLM']);
    expect(textsOf(page, '.warning')).to.deep.equal([]);
  });

  it('gives the shares, place and faults of named peers', async () => {
    const { saved, page } = await report({
      organizations: { A: ['near'], B: [{ name: 'far', cores: 2, backgroundLoad: 0.25 }] },
      network: {
        matrix: [
          [1, 20],
          [3, 20],
        ],
      },
      faults: [{ kind: 'slow', peer: 'far', factor: 3, fromMs: 1000 }],
    });
    const far = (key) => ['far', ...saved.results.map(({ peers }) => percent(peers[1][key]))];
    expect([...page.querySelectorAll('#peers table')].map((table) => rows(table)[1])).to.deep.equal(
      ['askedShare', 'usedShare', 'utilization'].map(far),
    );
    expect([...page.querySelectorAll('#network table')].flatMap(rows)).to.deep.equal([
      ['near', 'A', '2.00 to 6.00', '10.0', '1', '0%'],
      ['far', 'B', '40.0', '10.0', '2', '25%'],
      ['far', 'slow ×3', '1,000', 'the end'],
    ]);
  });

  it('names every site in use on the map of S3', async () => {
    const { page } = await report({ network: 's3' });
    expect(textsOf(page, '#network svg text')).to.have.length(16).and.include.members(['Paris', 'Sao Paulo']);
    expect(textsOf(page, '#network .legend li')).to.deep.equal(['Peer', 'Client (centred)', 'Client (far)']);
    expect(page.querySelector('#network figcaption').textContent).to.include('Internet Topology Zoo');
  });

  it('plots along the longest swept number, with a panel for each value of the other keys', async () => {
    const { saved, page } = await report({ sweep: { network: ['s1', 's2'], load: [0.1, 0.2, 0.3], cores: [1, 2] } });
    expect(panelTitles(page)).to.deep.equal(
      [1, 2].flatMap((s) => [1, 2].map((cores) => `network: s${s}, cores: ${cores}`)),
    );
    const [{ meanMs, ci95Ms }] = saved.results;
    expect(tooltips(page))
      .to.have.length(6)
      .and.include(`OPEN at 0.1: ${withInterval(meanMs, ci95Ms)}`);
  });

  it('draws bars for a sweep without numbers', async () => {
    const { page } = await report({ sweep: { load: { low: 0.1, high: 0.8 } } });
    expect(panelTitles(page)).to.deep.equal(['load: low', 'load: high']);
    expect(page.querySelectorAll('#results [aria-label=bar]')).to.have.length(6);
  });

  it('flags an overloaded run, and gives its latency nowhere', async () => {
    const { saved, page } = await report({ strategies: ['all', 'dslm'], sweep: { load: [0.2, 3] } });
    expect(saved.results.map(({ overloaded }) => overloaded)).to.deep.equal([false, false, true, false]);
    expect(page.querySelector('.warning').textContent).to.include('Overloaded: 1 of 4 runs');
    expect(tooltips(page).filter((text) => text.startsWith('“all” at 3'))).to.deep.equal(['“all” at 3: overloaded']);
    expect(rows(page.querySelector('#results table'))[2].slice(0, 5)).to.deep.equal([
      '3',
      '“all”',
      'overloaded',
      '–',
      '–',
    ]);
    expect(page.querySelector('#distributions').textContent).to.include('Overloaded, so not drawn');
    expect(page.querySelector('main').textContent).not.to.include(measured(saved.results[2].meanMs));
    expect(rowsOf(resultsCsv(saved))[2]).to.include({ overloaded: 'true', meanMs: '', p99Ms: '' });
  });

  it('warns of failures, and lets no strategy with any lead', async () => {
    const { page } = await report({ organizations: 1, faults: [{ kind: 'crash', peer: 1, fromMs: 5000 }] });
    expect(page.querySelector('.warning').textContent).to.include('Failures: 2 of 2 runs');
    expect(panelTitles(page)).to.include('Failures');
    expect(textsOf(page, '.tiles')).to.deep.equal([]);
  });

  it('says what it leaves out of a large sweep', async () => {
    const { page } = await report({
      transactions: 5,
      organizations: 70,
      strategies: ['dslm'],
      sweep: { seed: { from: 1, to: 13 } },
    });
    expect(page.querySelector('#distributions p').textContent).to.include('Showing 12 of 13 cells');
    expect(page.querySelector('#peers details p').textContent).to.equal('The 64 busiest of 70 peers.');
  });

  it('thins out a line of very many points, and keeps its ends', async () => {
    const { page } = await report({ transactions: 2, strategies: ['dslm'], sweep: { jitterMs: { from: 0, to: 150 } } });
    expect(page.querySelector('#results p').textContent).to.include('Showing 100 of 151 swept values');
    expect(tooltips(page)).to.have.length(100);
    expect(tooltips(page).at(-1)).to.match(/^DSLM at 150:/);
  });

  const extremes = {
    'one transaction': { transactions: 1 },
    'nothing but failures': { organizations: 1, faults: [{ kind: 'crash', peer: 1 }], sweep: { load: [0.1, 0.2] } },
    'nothing but overload': { strategies: ['all'], sweep: { load: [3, 4] } },
    'overload without a sweep': { strategies: ['all'], load: 3 },
    'latencies of zero': { network: 's1', computation: { samples: [0, 0, 0, 1] }, sweep: { jitterMs: [0, 1e-6] } },
    'one swept value': { sweep: { load: [0.5] } },
    'a map of one site': { network: { topology: 'highwinds', clients: ['Paris'], peers: ['Paris'] } },
    'a policy as an object': {
      policy: { identities: [{ role: { name: 'peer', mspId: 'Org1MSP' } }], policy: { '1-of': [{ 'signed-by': 0 }] } },
    },
  };
  for (const [name, scenario] of Object.entries(extremes)) {
    it(`has a row for each run with ${name}`, async () => {
      const { saved, page } = await report(scenario);
      expect(rows(page.querySelector('#results table'))).to.have.length(saved.results.length);
    });
  }
});
