// Judges the adaptive strategy against its rivals in the simulator.
// Its constants were tuned on seeds 1 to 4, at loads 0.1, 0.5 and 0.9.
import { parseArgs } from 'node:util';
import { parseScenario, simulate } from 'rx-endorse/sim';
import { geometricMean, max } from 'simple-statistics';
import { printTable, printVerdicts, verdict } from '../verdicts';
import { HARD_CASES, NETWORKS, POLICIES, STEADY_POLICIES } from './cases';

const { values: flags } = parseArgs({
  options: {
    seed: { type: 'string', default: '11' },
    loads: { type: 'string', default: '0.1,0.5,0.9' },
    transactions: { type: 'string', default: '100000' },
    'targets-only': { type: 'boolean' },
  },
});
const loads = flags.loads.split(',').map(Number);
const transactions = Number(flags.transactions);
/** Cases with more peers and strategies are run shorter. */
const fewer = Math.round(transactions / 4);

/** The cells of a sweep, each with its results by strategy. */
async function run(scenario, strategies, sweep) {
  const { results } = await simulate(await parseScenario({ seed: Number(flags.seed), ...scenario, strategies, sweep }));
  return Array.from({ length: results.length / strategies.length }, (_, cell) => {
    const own = results.slice(cell * strategies.length, (cell + 1) * strategies.length);
    return {
      label: Object.values(own[0].parameters).join(', '),
      ...Object.fromEntries(own.map((r) => [r.strategy, r])),
    };
  });
}

const ratios = (cells, figure, rival) => cells.map((cell) => cell.adaptive[figure] / cell[rival][figure]);
const worst = (...args) => max(ratios(...args));

function print(title, cells, strategies) {
  const show = ({ meanMs, p99Ms, requestsPerTransaction, overloaded }) =>
    overloaded ? 'overloaded' : `${meanMs.toFixed(2)} / ${p99Ms.toFixed(0)} / ${requestsPerTransaction.toFixed(2)}`;
  const rows = cells.map((cell) => [
    cell.label,
    ...strategies.map((name) => show(cell[name])),
    cell.open.overloaded || cell.adaptive.overloaded ? '' : (cell.adaptive.meanMs / cell.open.meanMs).toFixed(3),
  ]);
  printTable(`${title}: mean ms / p99 ms / requests`, ['case', ...strategies, 'adaptive over OPEN'], rows);
}

async function grid() {
  const sweep = { network: NETWORKS, 'computation.meanMs': ['equal', 'mixed'], load: loads };
  const cells = await run({ transactions }, ['adaptive', 'open'], sweep);
  print('One endorsement of eight', cells, ['adaptive', 'open']);
  const means = ratios(cells, 'meanMs', 'open');
  return [
    verdict('Grid: geometric mean of latency over OPEN', geometricMean(means), { atMost: 0.88 }),
    verdict('Grid: worst cell over OPEN', max(means), { atMost: 1.03 }),
    verdict('Grid: most requests over OPEN', worst(cells, 'requestsPerTransaction', 'open'), { atMost: 1 }),
  ];
}

async function loadedBackbone() {
  const strategies = ['adaptive', 'open', 'ood-half'];
  const sweep = { 'computation.meanMs': ['equal', 'mixed'], load: [...new Set([0.8, Math.max(0.8, ...loads)])] };
  const cells = await run({ network: 's3', transactions }, strategies, sweep);
  print('S3 under load', cells, strategies);
  return [
    verdict('S3 from load 0.8: mean over OOD-half', worst(cells, 'meanMs', 'ood-half'), { atMost: 1 }),
    verdict('S3 from load 0.8: p99 over OPEN', worst(cells, 'p99Ms', 'open'), { atMost: 0.6 }),
  ];
}

async function policies() {
  const strategies = ['adaptive', 'open', 'peak-ewma', 'gateway'];
  const load = loads[loads.length >> 1];
  const scenario = { transactions: 2 * fewer, load };
  const sweep = { case: POLICIES, network: NETWORKS };
  const faults = [{ kind: 'hang', peer: 1, fromMs: (10 * fewer) / load }];
  const healthy = await run(scenario, strategies, sweep);
  const hung = await run({ ...scenario, faults }, strategies, sweep);
  print(`Policies at load ${load}`, healthy, strategies);
  print('The same, with peer 1 hanging from mid-run', hung, strategies);
  const versus = (figure, rival, atMost) =>
    verdict(`Policies: ${figure.replace('Ms', '')} over ${rival}`, worst(healthy, figure, rival), { atMost });
  const growth = hung.map(({ adaptive }, at) => adaptive.p99Ms / healthy[at].adaptive.p99Ms);
  return [
    ...['open', 'peak-ewma'].flatMap((rival) => [versus('meanMs', rival, 1), versus('p99Ms', rival, 1)]),
    versus('meanMs', 'gateway', 0.6),
    verdict('A peer hangs: failures', max(hung.map(({ adaptive }) => adaptive.failed)), { atMost: 0 }, ''),
    verdict('A peer hangs: p99 over healthy', max(growth), { atMost: 2 }),
  ];
}

async function steady() {
  const shares = [];
  for (const { fewest, scenario } of STEADY_POLICIES) {
    const constant = { ...scenario, network: 's1', computation: { distribution: 'constant' }, transactions: fewer };
    const cells = await run(constant, ['adaptive'], { load: loads });
    shares.push(...cells.map(({ adaptive }) => adaptive.requestsPerTransaction / fewest));
  }
  return [verdict('Constant time in S1: requests over the fewest needed', max(shares), { atMost: 1.2 })];
}

async function main() {
  const verdicts = [...(await grid()), ...(await loadedBackbone()), ...(await policies()), ...(await steady())];
  if (!flags['targets-only']) {
    const cells = await run({ transactions: 2 * fewer }, ['adaptive', 'open'], { case: HARD_CASES });
    print('Hard cases', cells, ['adaptive', 'open']);
  }
  printVerdicts(verdicts);
  console.log(`Seed ${flags.seed}, loads ${loads.join(', ')}.`);
}

void main();
