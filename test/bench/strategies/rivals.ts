import { geometricMean, max } from 'simple-statistics';
import { printTable, verdict } from '../verdicts';
import { HARD_CASES, NETWORKS, POLICIES, STEADY_POLICIES } from './cases';
import released from './released.json';
import { flags, run, seed, transactions } from './settings';

const loads = flags.loads.split(',').map(Number);
/** Cases with more peers and strategies are run shorter. */
const fewer = Math.round(transactions / 4);
const TOLERANCE = 1.03;

const ratios = (cells, figure, rival) => cells.map((cell) => cell.adaptive[figure] / cell[rival][figure]);
const worst = (...args) => max(ratios(...args));

/** Every ratio of this run, by the name that it has in `released.json`. */
const measured = new Map();

function judge(what, value, ...limit) {
  measured.set(what, value);
  return verdict(what, value, ...limit);
}

function noteCells(cells) {
  for (const { label, adaptive, open } of cells) {
    measured.set(label, adaptive.meanMs / open.meanMs);
  }
}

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
  noteCells(cells);
  const means = ratios(cells, 'meanMs', 'open');
  return [
    judge('Grid: geometric mean of latency over OPEN', geometricMean(means), { atMost: 0.88 }),
    judge('Grid: worst cell over OPEN', max(means), { atMost: 1.03 }),
    judge('Grid: most requests over OPEN', worst(cells, 'requestsPerTransaction', 'open'), { atMost: 1 }),
  ];
}

async function loadedBackbone() {
  const strategies = ['adaptive', 'open', 'ood-half'];
  const sweep = { 'computation.meanMs': ['equal', 'mixed'], load: [...new Set([0.8, Math.max(0.8, ...loads)])] };
  const cells = await run({ network: 's3', transactions }, strategies, sweep);
  print('S3 under load', cells, strategies);
  return [
    judge('S3 from load 0.8: mean over OOD-half', worst(cells, 'meanMs', 'ood-half'), { atMost: 1 }),
    judge('S3 from load 0.8: p99 over OPEN', worst(cells, 'p99Ms', 'open'), { atMost: 0.6 }),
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
  noteCells(healthy);
  const versus = (figure, rival, atMost) =>
    judge(`Policies: ${figure.replace('Ms', '')} over ${rival}`, worst(healthy, figure, rival), { atMost });
  const growth = hung.map(({ adaptive }, at) => adaptive.p99Ms / healthy[at].adaptive.p99Ms);
  return [
    ...['open', 'peak-ewma'].flatMap((rival) => [versus('meanMs', rival, 1), versus('p99Ms', rival, 1)]),
    versus('meanMs', 'gateway', 0.6),
    judge('A peer hangs: failures', max(hung.map(({ adaptive }) => adaptive.failed)), { atMost: 0 }, ''),
    judge('A peer hangs: p99 over healthy', max(growth), { atMost: 2 }),
  ];
}

async function steady() {
  const shares = [];
  for (const { fewest, scenario } of STEADY_POLICIES) {
    const constant = { ...scenario, network: 's1', computation: { distribution: 'constant' }, transactions: fewer };
    const cells = await run(constant, ['adaptive'], { load: loads });
    shares.push(...cells.map(({ adaptive }) => adaptive.requestsPerTransaction / fewest));
  }
  return [judge('Constant time in S1: requests over the fewest needed', max(shares), { atMost: 1.2 })];
}

/** The record holds only for the settings that it was taken with. */
function againstRelease() {
  if (seed !== released.seed || flags.loads !== released.loads || transactions !== released.transactions) {
    return [];
  }
  const changes = Object.entries(released.ratios)
    .filter(([name]) => measured.has(name))
    .map(([name, was]) => ({ name, was, change: measured.get(name) / was }));
  const worse = changes.filter(({ change }) => change > TOLERANCE);
  const rows = worse.map(({ name, was, change }) => [name, was, (was * change).toFixed(3), change.toFixed(3)]);
  printTable(`${worse.length} of ${changes.length} ratios are over 3% worse`, ['ratio', 'was', 'is', 'change'], rows);
  const worst = max(changes.map(({ change }) => change));
  return [verdict(`Worst ratio over that of commit ${released.commit}`, worst, { atMost: TOLERANCE })];
}

/** On quiet networks, against OPEN and the other strategies. */
export async function rivals() {
  const verdicts = [...(await grid()), ...(await loadedBackbone()), ...(await policies()), ...(await steady())];
  if (!flags['targets-only']) {
    const cells = await run({ transactions: 2 * fewer }, ['adaptive', 'open'], { case: HARD_CASES });
    print('Hard cases', cells, ['adaptive', 'open']);
    noteCells(cells);
  }
  return [...verdicts, ...againstRelease()];
}
