import { appendFileSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { parseScenario, readResults, runStrategy, setupOf, simulate } from '../../../lib/sim';
import { refusalOf, useFolder } from '../../support/files';

const study = { transactions: 400, strategies: ['open', 'dslm'], sweep: { load: [0.2, 0.6] } };
const run = async (source, options = {}) => simulate(await parseScenario(source), { workers: 0, ...options });

describe('simulate', () => {
  const { path, write } = useFolder();
  let saved;
  before(async () => (saved = await run(study)));

  it('gives what the engine gives, cell by cell', async () => {
    expect(saved).to.include({ formatVersion: 1, seed: 1 });
    expect(saved.results.map(({ parameters, strategy }) => `${parameters.load} ${strategy}`)).to.deep.equal([
      '0.2 open',
      '0.2 dslm',
      '0.6 open',
      '0.6 dslm',
    ]);
    const [, , open, dslm] = saved.results;
    expect(open).to.deep.include(runStrategy(setupOf(await parseScenario({ transactions: 400, load: 0.6 })), 'open'));
    expect(open).to.include({ load: 0.6, transactionsPerSecond: 60, gainOverDslm: 1 - open.meanMs / dslm.meanMs });
  });

  it('gives the same for any number of workers, and something else for another seed', async () => {
    for (const workers of [1, 3]) expect(await run(study, { workers })).to.deep.equal(saved);
    expect((await run({ ...study, seed: 2 })).results[0].meanMs).not.to.equal(saved.results[0].meanMs);
  });

  it('flags overload, and claims no gain over it', async () => {
    const { results } = await run({ transactions: 2000, strategies: ['dslm'], sweep: { load: [4, 12] } });
    expect(results.map(({ overloaded, gainOverDslm }) => [overloaded, gainOverDslm])).to.deep.equal([
      [false, 0],
      [true, null],
    ]);
  });

  it('reports progress from 0 to 1, and each result', async () => {
    const [fractions, results] = [[], []];
    await run(study, {
      onProgress: ({ fraction }) => fractions.push(fraction),
      onResult: (each) => results.push(each),
    });
    expect([...new Set(fractions)]).to.deep.equal([0, 0.25, 0.5, 0.75, 1]);
    expect(results).to.deep.equal(saved.results);
  });

  it('stops in the middle of a run, and leaves no thread', async () => {
    const threads = () => process.report.getReport().workers.length;
    const [before, stop] = [threads(), new AbortController()];
    const onProgress = ({ fraction }) => fraction > 0 && stop.abort(new Error('enough'));
    const endless = run({ transactions: 10_000_000 }, { workers: 1, signal: stop.signal, onProgress });
    expect(await refusalOf(endless)).to.equal('enough');
    expect(threads()).to.equal(before);
    expect(await refusalOf(run(study, { signal: stop.signal }))).to.equal('enough');
  });

  it('rejects with what a callback throws', async () => {
    const onResult = () => {
      throw new Error('full');
    };
    expect(await refusalOf(run(study, { onResult }))).to.equal('full');
  });

  describe('with a resume file', () => {
    async function resumed(source, name) {
      let count;
      const results = await run(source, {
        resumeFile: path(name),
        onProgress: ({ runsResumed }) => (count = runsResumed),
      });
      return { count, results };
    }

    it('keeps finished runs through an interruption and a torn line', async () => {
      const stop = new AbortController();
      const onProgress = ({ runsDone }) => runsDone === 3 && stop.abort();
      expect(await refusalOf(run(study, { resumeFile: path('a'), signal: stop.signal, onProgress }))).to.include(
        'aborted',
      );
      appendFileSync(path('a'), '\n{"key":"12');
      expect(await resumed(study, 'a')).to.deep.equal({ count: 3, results: saved });
      expect(await resumed(study, 'a')).to.deep.equal({ count: 4, results: saved });
    });

    it('reuses only the runs that would come out the same', async () => {
      const measured = { ...study, computation: { samples: write('times.csv', '5\n15') } };
      await resumed(measured, 'b');
      expect((await resumed({ ...measured, sweep: { load: [0.6, 0.7] } }, 'b')).count).to.equal(2);
      expect((await resumed({ ...measured, seed: 2 }, 'b')).count).to.equal(0);
      write('times.csv', '5\n16');
      expect((await resumed(measured, 'b')).count).to.equal(0);
    });

    it('leaves a file of another kind untouched', async () => {
      expect(await refusalOf(run(study, { resumeFile: write('notes', 'mine') }))).to.include(
        'not a file of finished runs',
      );
      expect(readFileSync(path('notes'), 'utf8')).to.equal('mine');
    });
  });

  describe('readResults', () => {
    const reread = (value) => readResults(write('saved.json', JSON.stringify(value)));

    it('gives back what was saved, also as PowerShell saves it', async () => {
      expect(await reread(saved)).to.deep.equal(saved);
      const utf16 = Buffer.from(`\uFEFF${JSON.stringify(saved)}\r\n`, 'utf16le');
      expect(await readResults(write('utf16.json', utf16))).to.deep.equal(saved);
    });

    it('refuses a later format, other JSON and damage', async () => {
      expect(await refusalOf(reread({ ...saved, formatVersion: 2 }))).to.include('format version 2 is newer');
      expect(await refusalOf(reread(saved.scenario))).to.include('not saved results');
      expect(await refusalOf(reread({ ...saved, results: [{}] }))).to.include(
        'results[1].strategy: this key is required',
      );
      expect(await refusalOf(readResults(write('cut.json', '{"results": [')))).to.include('cut.json: not valid JSON');
    });
  });
});
