// `npm run bench:http`: a read from three of five local HTTP servers, by the default strategy and by two simple rivals.
import { setTimeout as sleep } from 'node:timers/promises';
import { all, choose, defaultStrategy, endorse, hedge, monotonicScheduler, shuffle, StrategyStream } from 'rx-endorse';
import { map, pipe } from 'rxjs';
import { fromFetch } from 'rxjs/fetch';
import { mean, quantile } from 'simple-statistics';
import { type Delay, startServers } from '../../examples/apps/replicas';
import { printTable } from './verdicts';

const READS = 600;
/** Each contender makes this many reads in its turn, so that a drift of the machine meets all alike. */
const TURN = 50;
/** About the 95th percentile of a healthy server's replies. */
const HEDGE_MS = 15;

const fixedHedge = (context) => pipe(shuffle(context.random), choose(1), hedge(context, { overdueAfterMs: HEDGE_MS }));
const contenders = [
  { name: 'ask all', strategy: all, cancelLosers: true },
  { name: `three at random, hedged at ${HEDGE_MS} ms`, strategy: fixedHedge, cancelLosers: true },
  { name: '`adaptive`', strategy: defaultStrategy, cancelLosers: true },
  { name: '`adaptive`, without `cancelLosers`', strategy: defaultStrategy, cancelLosers: false },
];
const cases: Record<string, Record<string, Delay>> = {
  healthy: { a: 5, b: 5, c: 5, d: 5, e: 5 },
  'one slow, one hung': { a: 'slow', b: 5, c: 'hung', d: 5, e: 5 },
};

async function start({ name, ...options }: (typeof contenders)[0], delays: Record<string, Delay>) {
  const peers = await startServers(delays);
  const transport = ({ url }) => fromFetch(url, { selector: (body) => body.text() }).pipe(map((value) => ({ value })));
  const stream = new StrategyStream(
    endorse({ ...options, peers, policy: 3, transport, scheduler: monotonicScheduler }),
  );
  return { name, peers, stream, times: [] as number[], asked: [] as number[] };
}

async function rowsFor(title: string, delays: Record<string, Delay>) {
  const runs = await Promise.all(contenders.map((contender) => start(contender, delays)));
  for (let done = 0; done < READS; done += TURN) {
    for (const { stream, times, asked } of runs) {
      for (let read = 0; read < TURN; read++) {
        const outcome = await stream.send({ payload: read });
        if (!outcome.ok) throw outcome.error;
        times.push(outcome.latencyMs);
        asked.push(outcome.asked);
      }
    }
  }
  await sleep(500);
  return runs.map(({ name, peers, stream, times, asked }) => {
    const open = peers.reduce((sum, server) => sum + server.open.size, 0);
    stream.unsubscribe();
    const figures = [mean(times), quantile(times, 0.99)].map((ms) => ms.toFixed(1));
    return [
      title,
      name,
      ...figures,
      `${(mean(times) / mean(runs[0].times)).toFixed(2)}x`,
      mean(asked).toFixed(2),
      open,
    ];
  });
}

async function main() {
  const rows = [];
  for (const [title, delays] of Object.entries(cases)) rows.push(...(await rowsFor(title, delays)));
  const titles = ['servers', 'client', 'mean ms', 'p99 ms', 'mean over asking all', 'requests a read', 'left open'];
  printTable(`${READS} reads, one at a time, first ones included`, titles, rows);
}

void main();
