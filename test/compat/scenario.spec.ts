import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { readResults, readScenario, simulate } from '../../lib/sim';

const resultsFile = join(__dirname, 'results-1.json');
const saved = JSON.parse(readFileSync(resultsFile, 'utf8'));

/** Each value under its path, so that a later release may add keys but neither drop nor change one. */
function leaves(value, path = '') {
  if (typeof value !== 'object' || value === null) return { [path]: value };
  return Object.assign({}, ...Object.entries(value).map(([key, each]) => leaves(each, `${path}/${key}`)));
}

describe('format version 1', () => {
  it('a scenario file means what it meant', async () => {
    expect(leaves(await readScenario(join(__dirname, 'scenario-1.yaml')))).to.include(leaves(saved.scenario));
  });

  it('saved results open whole', async () => {
    expect(leaves(await readResults(resultsFile))).to.include(leaves(saved));
  });

  it('their scenario runs again, and gives every field that it gave', async () => {
    const again = await simulate((await readResults(resultsFile)).scenario, { workers: 0 });
    expect(leaves(again)).to.include.keys(Object.keys(leaves(saved)));
  });
});
