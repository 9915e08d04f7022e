// Compares the simulator with an independent one, and with the closed form where that is exact.
import { expectedLatencyMs } from 'rx-endorse';
import { parseScenario, simulate } from 'rx-endorse/sim';
import { REFERENCE_LATENCIES, REFERENCE_STRATEGIES, referenceScenario } from '../support/referenceLatencies';
import { printTable, printVerdicts, verdict } from './verdicts';

async function main() {
  const rows = [];
  const errors = [];
  for (const reference of REFERENCE_LATENCIES) {
    const { network, peers, load, arrivals, group, meansMs } = reference;
    const transactions = arrivals ? 200_000 : 100_000;
    const { results } = await simulate(await parseScenario({ ...referenceScenario(reference), transactions }));
    const ours = results.map((result) => (group ? result.groups[group] : result).meanMs);
    errors.push(...ours.map((meanMs, at) => Math.abs(meanMs / meansMs[at] - 1)));
    const cells = ours.map((meanMs, at) => `${meanMs.toFixed(2)} (${meansMs[at].toFixed(2)})`);
    rows.push([`${network} ${group ?? ''}`.trim(), peers, arrivals ?? load, ...cells]);
  }
  printTable('Mean ms (reference)', ['network', 'peers', 'load', ...REFERENCE_STRATEGIES], rows);

  const single = { network: 's1', strategies: ['rnd-1'], transactions: 1e6, sweep: { load: [0.1, 0.5, 0.9] } };
  const { results } = await simulate(await parseScenario(single));
  const gaps = results.map(({ meanMs, load }) => Math.abs(meanMs / expectedLatencyMs({ peers: 8, load }, 1) - 1));
  printVerdicts([
    verdict(`Largest difference in ${errors.length} cells`, 100 * Math.max(...errors), { atMost: 5 }, '%'),
    verdict('Largest difference from the closed form at R = 1', 100 * Math.max(...gaps), { atMost: 0.5 }, '%'),
  ]);
}

void main();
