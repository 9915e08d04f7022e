// One measurement, in a process of its own so that no other has shaped the compiled code or the heap.
import { parseScenario, runStrategy, setupOf, VirtualScheduler } from 'rx-endorse/sim';
import { VirtualTimeScheduler } from 'rxjs';
import { bareLoop } from './bareLoop';
import { manyTimers } from './manyTimers';
import { selections } from './selections';
import { silentPeer } from './silentPeer';

const s2 = async (keys) => setupOf(await parseScenario({ network: 's2', load: 0.5, ...keys }));

/** Each prepares, and returns the work to be timed. */
const workloads = {
  async simulator({ strategy = 'open', ...keys }) {
    const setup = await s2(keys);
    return () => ({ meanMs: runStrategy(setup, strategy).meanMs });
  },
  bare: (keys) => () => bareLoop({ clients: 8, load: 0.5, seed: 1, ...keys }),
  async timers({ stock, ...keys }) {
    return manyTimers(await s2(keys), stock ? new VirtualTimeScheduler() : new VirtualScheduler());
  },
  selections,
  silentPeer: (keys) => () => silentPeer(keys),
};

async function main([name, options]) {
  const work = await workloads[name](JSON.parse(options));
  const start = performance.now();
  const facts = work();
  const ms = performance.now() - start;
  console.log(JSON.stringify({ ms, peakMiB: process.resourceUsage().maxRSS / 1024, ...facts }));
}

void main(process.argv.slice(2));
