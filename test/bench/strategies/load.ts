import { geometricMean, max } from 'simple-statistics';
import { burst } from '../../support/traffic';
import { printTable, verdict } from '../verdicts';
import { burstCases, capacityGrid, randomNetwork } from './networks';
import { flags, run, seed, transactions } from './settings';

const NETWORK_COUNT = 200;
const isSound = ({ overloaded, failed }) => !overloaded && failed === 0;

/** From 10% to 80% of the peers' capacity, against asking the fewest at random. */
export async function capacity() {
  const { ratios, broken } = await atCapacity('Capacity', 'committed');
  return [
    verdict('Capacity: cases overloaded or failing where rnd-1 is not', broken, { atMost: 0 }, ''),
    verdict('Capacity: worst mean over rnd-1', max(ratios), { atMost: 1.25 }),
    verdict('Capacity: geometric mean over rnd-1', geometricMean(ratios), { atMost: 1 }),
  ];
}

/** The same load, of which the ledger shows nothing. */
export async function unseen() {
  const { ratios, broken } = await atCapacity('Unseen load', 'uncommitted');
  return [
    verdict('Unseen load: cases overloaded or failing where rnd-1 is not', broken, { atMost: 0 }, ''),
    verdict('Unseen load: geometric mean over rnd-1', geometricMean(ratios), { atMost: 1 }),
  ];
}

async function atCapacity(title, ledger) {
  const grid = capacityGrid(flags.shares.split(',').map(Number));
  const scenario = { transactions: Math.round(transactions / 5), ledger };
  const cells = await run(scenario, ['adaptive', 'rnd-1'], { case: grid });
  const ratios = cells.map((cell) => cell.adaptive.meanMs / cell['rnd-1'].meanMs);
  const show = (result) => `${result.meanMs.toFixed(1)}${isSound(result) ? '' : ', overloaded'}`;
  const rows = cells.map(({ label, adaptive, 'rnd-1': rival }, at) => [
    label,
    show(adaptive),
    show(rival),
    ratios[at].toFixed(2),
    adaptive.requestsPerTransaction.toFixed(2),
  ]);
  printTable(`${title}: mean ms`, ['case', 'adaptive', 'rnd-1', 'ratio', 'requests'], rows);
  return { ratios, broken: cells.filter((cell) => isSound(cell['rnd-1']) && !isSound(cell.adaptive)).length };
}

export async function bursts() {
  const rows = [];
  for (const [label, scenario] of Object.entries(burstCases())) {
    const ours = await burst({ seed, ...scenario }, 'adaptive');
    const rival = await burst({ seed, ...scenario }, 'rnd-1');
    rows.push([label, ours.recoveryMs, ours.toLevelMs(rival.normalMs), rival.recoveryMs]);
  }
  const titles = ['case', 'adaptive, to its own normal', "adaptive, to rnd-1's normal", 'rnd-1'];
  printTable('A tenfold burst: ms until back to normal', titles, rows);
  const worst = max(rows.map(([, , oursMs, rivalMs]) => oursMs / rivalMs));
  return [verdict("Burst: time back to rnd-1's normal over rnd-1", worst, { atMost: 2 })];
}

export async function random() {
  const networks = Array.from({ length: NETWORK_COUNT }, (_, index) => randomNetwork(seed, index));
  const cases = Object.fromEntries(networks.map((network, index) => [`network ${index}`, network]));
  const cells = await run({ transactions: Math.round(transactions / 5) }, ['adaptive', 'open'], { case: cases });
  const [means, p99s] = ['meanMs', 'p99Ms'].map((figure) => cells.map((c) => c.adaptive[figure] / c.open[figure]));
  const rows = networks
    .map(({ organizations, peersPerOrganization, policy, clients, cores, computation }, at) => [
      at,
      `${organizations} x ${peersPerOrganization}, ${policy.split(/\W/)[0]}, ${clients} clients, ${cores} cores`,
      `${computation.distribution} ${computation.cv ?? ''}`,
      means[at].toFixed(2),
      p99s[at].toFixed(2),
    ])
    .filter((_, at) => means[at] > 1.05 || p99s[at] > 1.25);
  printTable('Random networks where OPEN is ahead: ratios to it', ['network', 'shape', 'times', 'mean', 'p99'], rows);
  return [
    verdict('Random networks: geometric mean over OPEN', geometricMean(means), { atMost: 0.83 }),
    verdict('Random networks: worst mean over OPEN', max(means), { atMost: 1.05 }),
  ];
}
