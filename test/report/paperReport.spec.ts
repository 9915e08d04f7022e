import fs from 'node:fs';
import { expect } from 'chai';
import { XMLValidator } from 'fast-xml-parser';
import { byExperiment, EXPERIMENTS, readExperiments } from '../../lib/report/paper/experiments';
import { writePaperReport } from '../../lib/report/paper/writePaperReport';
import { cellsOf, parseScenario, readResults, setupOf } from '../../lib/sim';
import { simulateAll } from '../../lib/sim/sweep/simulate';
import { documentOf, inventedPaperResults, rowsOf, textsOf } from './support';
import { useFolder } from '../support/files';

describe("the paper's report", () => {
  const { path: inFolder } = useFolder();
  const read = (name: string) => fs.readFileSync(inFolder(name), 'utf8');

  it('has a shipped scenario for each experiment, and no other', () => {
    expect(fs.readdirSync(`${__dirname}/../../examples/scenarios/paper`)).to.have.members(
      EXPERIMENTS.map((name) => `${name}.yaml`),
    );
  });

  it('labels each case of the clients experiment with its number of clients', async () => {
    const cells = cellsOf((await readExperiments())[EXPERIMENTS.indexOf('clients')]);
    expect(cells.map(({ scenario }) => String(setupOf(scenario).clients))).to.deep.equal(
      cells.map(({ parameters }) => parameters.case),
    );
  });

  it('shortens and seeds every cell', async () => {
    const cells = async (options) => (await readExperiments(options)).flatMap(cellsOf).map(({ scenario }) => scenario);
    const [whole, short] = [await cells({}), await cells({ share: 0.5, seed: 7 })];
    expect(short.map(({ transactions, seed }) => [transactions, seed])).to.deep.equal(
      whole.map(({ transactions }) => [transactions / 2, 7]),
    );
  });

  it('is written from real runs of every experiment', async () => {
    const scenarios = await readExperiments({ share: 0.001, seed: 3 });
    // Starting thousands of clients would take most of the time.
    const fewClients = (key, value) => (key === 'clients' && typeof value === 'number' ? 8 : value);
    const small = await Promise.all(scenarios.map((scenario) => parseScenario(JSON.stringify(scenario, fewClients))));
    const results = byExperiment(await simulateAll(small, { workers: 0 }));
    const { claims } = await writePaperReport(results, inFolder(), true);

    const html = read('report.html');
    const page = documentOf(html);
    expect(html).not.to.match(/NaN|undefined|Infinity|\[object|⚠/);
    expect(page.querySelector('.warning').textContent).to.match(/A quick run.*adaptive strategy .* looks slower/);
    expect(textsOf(page, '#load .legend li').slice(0, 6)).to.deep.equal([
      'OPEN',
      'RND-half',
      'RND-load',
      'DSLM',
      'OOD-half',
      'adaptive',
    ]);
    expect(textsOf(page, '.claims .badge')).to.deep.equal(claims.map(({ verdict }) => verdict));
    expect(rowsOf(read('claims.csv')).map(({ verdict }) => verdict)).to.deep.equal(
      claims.map(({ verdict }) => verdict),
    );

    const links = [...page.querySelectorAll('a')].map((link) => link.getAttribute('href'));
    expect(
      links.filter((link) => !(link.startsWith('#') ? page.querySelector(link) : fs.existsSync(inFolder(link)))),
    ).to.deep.equal([]);
    const load = await readResults(inFolder('load.results.json'));
    expect(load).to.deep.include({ formatVersion: 1, seed: 3, scenario: results.load.scenario });
    expect(rowsOf(read('load.results.csv'))).to.have.length(2 * 3 * 9 * 6);

    const plots = fs.readdirSync(inFolder('plots'));
    expect(plots).to.include.members(['load.svg', 'map.svg', 'model.svg']);
    for (const plot of plots) expect(XMLValidator.validate(read(`plots/${plot}`)), plot).to.equal(true);
  }).timeout(180_000);

  it('leads with figures from the results, and flags overload', async () => {
    const results = await inventedPaperResults(({ strategy, load }) =>
      strategy === 'adaptive' && load === 0.9 ? { overloaded: true, meanMs: 7777 } : {},
    );
    await writePaperReport(results, inFolder(), false);
    const page = documentOf(read('report.html'));
    expect(textsOf(page, '.tiles b')).to.include.members(['up to 70%', '0.800×']);
    expect(textsOf(page, '.warning').join()).to.match(/^Overloaded: 6 of/);
    expect(textsOf(page, '#load svg title')).to.include('adaptive at 0.9: overloaded');
    expect(page.querySelector('main').textContent).not.to.include('7,777');
  });
});
