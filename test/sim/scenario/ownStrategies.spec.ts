import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { all } from '../../../lib';
import { parseScenario, readResults, simulate, strategiesIn } from '../../../lib/sim';
import { refusalOf, useFolder } from '../../support/files';
import { ROOT, runCommand } from '../../support/runNode';

const study = { transactions: 200, strategies: ['all'], sweep: { load: [0.2, 0.6] } };
const asking = (count) =>
  `() => map((each) => ({ ...each, chosen: each.candidates.slice(0, ${count}).map(({ peer }) => peer) }))`;
const [CJS, ESM] = ["const { map } = require('rxjs');", "import { map } from 'rxjs';"];
const asked = ({ results }) =>
  results.map(({ strategy, requestsPerTransaction }) => `${strategy} ${requestsPerTransaction}`);

describe('own strategies', () => {
  const { path, write } = useFolder();
  const run = async (options) => simulate(await parseScenario(study), { workers: 0, ...options });
  before(() => symlinkSync(join(ROOT, 'node_modules'), path('node_modules')));

  it('meet the same work as the built-in ones, as functions or on threads', async () => {
    const file = { file: write('eight.js', `${CJS} module.exports = ${asking(8)}`) };
    const { results } = await run({ strategies: { here: all, there: file }, workers: 1 });

    expect(results.map(({ strategy }) => strategy)).to.deep.equal(['all', 'here', 'there', 'all', 'here', 'there']);
    expect(new Set(results.map(({ meanMs }) => meanMs)).size).to.equal(2);
  });

  it('take their place in the scenario by name, and their results open without them', async () => {
    const source = { transactions: 100, strategies: ['my_own', 'rnd-1'] };
    expect(await refusalOf(parseScenario(source))).to.include('give your own with --strategy');
    const scenario = await parseScenario(source, { strategyNames: ['My own'] });
    const saved = await simulate(scenario, { strategies: { 'My own': all }, workers: 0 });

    expect(asked(saved)).to.deep.equal(['My own 8', 'rnd-1 1']);
    expect(await readResults(write('saved.json', JSON.stringify(saved)))).to.deep.equal(saved);
    expect(await refusalOf(simulate(scenario))).to.include('Unknown strategy "My own"');
  });

  it('are never loaded by a scenario', async () => {
    const file = write('named.js', 'globalThis.loadedByScenario = true');
    expect(await refusalOf(parseScenario({ strategies: [file] }))).to.include('Unknown strategy');
    expect(globalThis.loadedByScenario).to.equal(undefined);
  });

  for (const [file, source, expected] of [
    ['whole.cjs', `${CJS} module.exports = ${asking(2)}`, ['whole 2']],
    ['several.js', `${CJS} module.exports = { a: ${asking(2)}, b: ${asking(3)}, limit: 4 }`, ['a 2', 'b 3']],
    ['compiled.js', `${CJS} exports.__esModule = true; exports.default = ${asking(2)}`, ['compiled 2']],
    ['titled.js', `${CJS} module.exports = { name: 'Two', strategy: ${asking(2)} }`, ['Two 2']],
    ['whole.mjs', `${ESM} await 0; export const helper = () => 1; export default ${asking(2)}`, ['whole 2']],
    ['several.mjs', `${ESM} export const a = ${asking(2)}, b = ${asking(3)}`, ['a 2', 'b 3']],
  ]) {
    it(`are found in ${file}`, async () => {
      const scenario = write('one.yaml', '{transactions: 50, strategies: all}');
      const { stdout } = await runCommand(
        'simulate',
        scenario,
        '--strategy',
        write(file, source),
        '--json',
        '--workers=0',
      );
      expect(asked(JSON.parse(stdout)).slice(1)).to.deep.equal(expected);
    });
  }

  it('reach the report, picked by export', async () => {
    const file = write('two.mjs', `${ESM} export const a = ${asking(2)}, picked = ${asking(3)}`);
    const scenario = write('s.json', JSON.stringify(study));
    await runCommand('simulate', scenario, '--strategy', `${file}#picked`, '--report', path('r.html'), '--no-resume');

    expect(asked(await readResults(path('r.results.json')))).to.deep.equal(['all 8', 'picked 3', 'all 8', 'picked 3']);
    expect(readFileSync(path('r.html'), 'utf8')).to.include('<td>picked</td>');
  });

  it('are resumed only while their file, and those it imports, are unchanged', async () => {
    const mine = { file: write('counted.js', `${CJS} module.exports = ${asking("require('./count')")}`) };
    async function resumed() {
      let count;
      const onProgress = ({ runsResumed }) => (count = runsResumed);
      const saved = await run({ strategies: { mine, fresh: all }, workers: 1, resumeFile: path('runs'), onProgress });
      return [count, asked(saved)[1]];
    }

    write('count.js', 'module.exports = 2');
    expect([await resumed(), await resumed()]).to.deep.equal([
      [0, 'mine 2'],
      [4, 'mine 2'],
    ]);
    write('count.js', 'module.exports = 3');
    expect(await resumed()).to.deep.equal([2, 'mine 3']);
  });

  it('are refused with the cause', async () => {
    expect(await refusalOf(strategiesIn(path('none.js')))).to.include('none.js: no such file');
    expect(await refusalOf(strategiesIn(write('bad.js', 'throw new Error("no")')))).to.include('cannot be loaded: no');
    expect(await refusalOf(strategiesIn(write('nothing.js', 'exports.a = 1')))).to.include('exports no strategy');
    expect(await refusalOf(run({ strategies: { OPEN: all } }))).to.include('"OPEN" is a built-in strategy');
    expect(await refusalOf(run({ strategies: { mine: './mine.js' } }))).to.include('a function or { file }');
    expect(await refusalOf(run({ strategies: { mine: () => all } }))).to.include(
      'If yours takes options, call it first',
    );
  });
});
