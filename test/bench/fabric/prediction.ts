// Runs `measure` and `simulate` on real networks, and prints their means beside those of real clients, as Markdown.
import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import { mean, sampleStandardDeviation } from 'simple-statistics';
import { describeMachine, markdownTable } from '../../network/markdown';
import { Network } from '../../network/network';
import { startWideArea } from '../../network/wideArea';
import { ROOT } from '../../support/runNode';
import { USUAL } from './cases';
import { ourContender, stockContender } from './contenders';
import { inRounds } from './interleave';
import { verdict } from './targets';

const TOLERANCE = 0.2;
const NETWORKS = {
  plain: { start: () => Network.start(), warmUpRounds: 150, rounds: 300 },
  wide: { start: () => startWideArea(), warmUpRounds: 40, rounds: 110 },
};

/** Never `spawnSync`: the relays of the wide area run in this process. */
async function command(...args: string[]): Promise<string> {
  return (await promisify(execFile)(process.execPath, [path.join(ROOT, 'dist/lib/cli/main.js'), ...args])).stdout;
}

async function predict(network: Network): Promise<{ strategy: string; meanMs: number }[]> {
  const { address, tlsCa, mspId, organization } = network.peers[0]!;
  const file = path.join(process.env.KEEP_SCENARIOS ?? network.dir, `measured-${network.peers.length}.yaml`);
  await command(
    ...['measure', '--peer', address, '--tls-ca', tlsCa, '--msp-id', mspId, '--user', organization.user.msp],
    ...['-C', 'lab', '-n', 'majority', '--call', 'put', 'key', 'value', '--out', file],
  );
  const { results } = JSON.parse(await command('simulate', file, '--json', '--no-resume'));
  return results.filter(({ parameters }) => parameters.faults === 'none');
}

async function compare(title: keyof typeof NETWORKS): Promise<string[][]> {
  const { start, warmUpRounds, rounds } = NETWORKS[title];
  const network = await start();
  const contenders = [stockContender(network, 'gateway'), ourContender(network, 'adaptive')];
  try {
    network.behave(USUAL);
    await inRounds(contenders, warmUpRounds);
    // Half before and half after, so that a machine whose speed drifts favours neither side.
    const before = await inRounds(contenders, rounds / 2);
    const predictions = await predict(network);
    const samples = [...before, ...(await inRounds(contenders, rounds / 2))];
    return contenders.map(({ name }) => {
      const own = samples.filter(({ contender }) => contender === name);
      if (!own.every(({ ok }) => ok)) throw new Error(`Some calls of ${name} failed`);
      const times = own.map(({ ms }) => ms);
      const margin = (1.96 * sampleStandardDeviation(times)) / Math.sqrt(times.length);
      const { meanMs } = predictions.find(({ strategy }) => strategy === name)!;
      const error = meanMs / mean(times) - 1;
      const judged = verdict(Math.abs(error) <= TOLERANCE, `${error > 0 ? '+' : ''}${Math.round(100 * error)}%`);
      return [title, name, meanMs.toFixed(1), `${mean(times).toFixed(1)} ± ${margin.toFixed(1)}`, judged];
    });
  } finally {
    contenders.forEach((contender) => contender.close());
    await network.close();
  }
}

async function main(chosen: string[]): Promise<void> {
  if (!chosen.every((title) => title in NETWORKS)) throw new Error(`Choose from: ${Object.keys(NETWORKS).join(', ')}`);
  console.log(`# Predicted and real means\n\n${await describeMachine()}\n`);
  const rows: string[][] = [];
  for (const title of chosen) rows.push(...(await compare(title as keyof typeof NETWORKS)));
  console.log(markdownTable(['network', 'strategy', 'predicted ms', 'real ms', `within ${100 * TOLERANCE}%`], rows));
}

main(process.argv.length > 2 ? process.argv.slice(2) : Object.keys(NETWORKS)).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
