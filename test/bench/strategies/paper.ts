import { simulate } from 'rx-endorse/sim';
import { max } from 'simple-statistics';
import { readExperiments } from '../../../lib/report/paper/experiments';
import { printTable, verdict } from '../verdicts';
import { seed } from './settings';

/** Every setting of `reproduce`, against OPEN. */
export const paper = () => againstOpen('reproduce', 1, 1.05);
export const quickPaper = () => againstOpen('reproduce --quick', 1 / 8, 1.1);

async function againstOpen(title, share, atMost) {
  const rows = [];
  for (const scenario of await readExperiments({ share, seed })) {
    if (!scenario.strategies.includes('adaptive')) continue;
    const { results } = await simulate({ ...scenario, strategies: ['adaptive', 'open'] });
    for (let at = 0; at < results.length; at += 2) {
      const [ours, open] = results.slice(at, at + 2);
      rows.push([scenario.name, Object.values(ours.parameters).join(', '), ours.meanMs / open.meanMs]);
    }
  }
  const misses = rows
    .filter((row) => row[2] > atMost)
    .map(([name, setting, ratio]) => [name, setting, ratio.toFixed(2)]);
  printTable(
    `${title}: ${misses.length} of ${rows.length} settings miss`,
    ['experiment', 'setting', 'mean over OPEN'],
    misses,
  );
  return [verdict(`${title}: worst mean over OPEN`, max(rows.map((row) => row[2])), { atMost })];
}
