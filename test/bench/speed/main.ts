// The speed and memory of the operators and the simulator, each as a ratio to a baseline from the same run.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { printTable, printVerdicts, verdict } from '../verdicts';

const MILLION = 1_000_000;
const rows = [];

function once(workload, options) {
  const args = [
    '--expose-gc',
    '-r',
    'tsx/cjs',
    path.join(__dirname, 'workloads.ts'),
    workload,
    JSON.stringify(options),
  ];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

/** Runs the cases in turn, several times over, and keeps the quickest run of each: noise only ever adds time. */
function measure(rounds, cases) {
  const runs = Array.from({ length: rounds }, () => cases.map(([, workload, options]) => once(workload, options)));
  return cases.map(([label, , { transactions, count = transactions }], at) => {
    const best = runs.map((round) => round[at]).sort((a, b) => a.ms - b.ms)[0];
    const eachUs = (1000 * best.ms) / count;
    rows.push([label, count, eachUs.toFixed(1), best.peakMiB.toFixed(0), best.meanMs?.toFixed(2) ?? '']);
    return { ...best, eachUs };
  });
}

function simulator() {
  const [bare, few, many, short] = measure(3, [
    ['Bare event loop', 'bare', { transactions: MILLION }],
    ['OPEN, 8 clients', 'simulator', { transactions: MILLION }],
    ['OPEN, 32,000 clients', 'simulator', { transactions: MILLION, clients: 32_000 }],
    ['OPEN, 8 clients, a tenth as long', 'simulator', { transactions: MILLION / 10 }],
  ]);
  if (Math.abs(bare.meanMs / few.meanMs - 1) > 0.02) {
    throw new Error(`The bare loop does other work: its mean is ${bare.meanMs} ms against ${few.meanMs} ms`);
  }
  const [stock, ours] = measure(1, [
    ['8,000 streams on VirtualTimeScheduler', 'timers', { transactions: 5000, clients: 8000, stock: true }],
    ['8,000 streams on VirtualScheduler', 'timers', { transactions: 100_000, clients: 8000 }],
  ]);
  return [
    ['OPEN in S2 over a bare event loop', '', `${(few.ms / bare.ms).toPrecision(3)}x`, ''],
    verdict("Throughput over RxJS's VirtualTimeScheduler", stock.eachUs / ours.eachUs, { atLeast: 50 }),
    verdict('32,000 clients over 8', many.ms / few.ms, { atMost: 3 }),
    verdict('Peak memory with 32,000 clients', many.peakMiB / 1024, { atMost: 1 }, ' GiB'),
    verdict('Ten times the transactions', few.ms / short.ms, { atMost: 11 }),
  ];
}

function selection() {
  const small = { organizations: 8, peersPerOrganization: 1, policy: 'ANY Endorsement', count: 200_000 };
  const large = { organizations: 64, peersPerOrganization: 4, policy: 'MAJORITY Endorsement', count: 2000 };
  const [open, adaptive, openLarge, adaptiveLarge] = measure(3, [
    ['OPEN selects among 8', 'selections', { ...small, strategy: 'open' }],
    ['Adaptive selects among 8', 'selections', { ...small, strategy: 'adaptive' }],
    ['OPEN selects among 256, MAJORITY', 'selections', { ...large, strategy: 'open' }],
    ['Adaptive selects among 256, MAJORITY', 'selections', { ...large, strategy: 'adaptive' }],
  ]);
  return [
    verdict("Adaptive's selection over OPEN's, 8 peers", adaptive.ms / open.ms, { atMost: 5 }),
    verdict("OPEN's selection, 256 peers", openLarge.eachUs / 1000, { atMost: 1 }, ' ms'),
    verdict("Adaptive's selection, 256 peers", adaptiveLarge.eachUs / 1000, { atMost: 1 }, ' ms'),
  ];
}

function boundedState() {
  return ['open', 'adaptive'].map((strategy) => {
    const { earlyMiB, lateMiB } = once('silentPeer', { strategy, transactions: MILLION });
    const what = `Heap after 1,000,000 transactions over 100,000, ${strategy}, one peer silent`;
    return verdict(what, lateMiB / earlyMiB, { atMost: 1.05 });
  });
}

function reproduce(extra, atMost) {
  const out = mkdtempSync(path.join(tmpdir(), 'rx-endorse-bench-'));
  const start = performance.now();
  try {
    execFileSync(process.execPath, ['dist/lib/cli/main.js', 'reproduce', '--no-resume', '--out', out, ...extra]);
    return verdict(`\`${['reproduce', ...extra].join(' ')}\``, (performance.now() - start) / 1000, { atMost }, ' s');
  } finally {
    rmSync(out, { recursive: true });
  }
}

const parts = new Map([
  ['simulator', simulator],
  ['selection', selection],
  ['state', boundedState],
  ['quick', () => [reproduce(['--quick'], 60)]],
  ['reproduce', () => [reproduce([], 300)]],
]);
const names = process.argv.length > 2 ? process.argv.slice(2) : [...parts.keys()];
const unknown = names.find((name) => !parts.has(name));
if (unknown) throw new Error(`There is no part "${unknown}": use ${[...parts.keys()].join(', ')}`);
const verdicts = names.flatMap((name) => parts.get(name)());
printTable('Times', ['case', 'transactions', 'µs each', 'peak MiB', 'mean latency ms'], rows);
printVerdicts(verdicts);
