// Keeps an application busy on a real network while peers fail, prints Markdown, and fails on a broken invariant.
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { levelled } from '../network/ledger';
import { describeMachine, markdownTable } from '../network/markdown';
import { Network } from '../network/network';
import { audit } from './audit';
import { readHeap } from './heap';
import { invariants, type Evidence } from './invariants';
import { Observer } from './observer';
import { CALLS_PER_SECOND, MAX_IN_FLIGHT, phases, STRETCHES, USUAL } from './phases';
import { phaseTable } from './phaseTable';

const METHOD = `3 organisations x 2 peers, three Raft orderers, MAJORITY, chaincode time exponential with mean ${USUAL.expMeanMs} ms. One client with \
the default strategy and \`maxInFlight: ${MAX_IN_FLIGHT}\` makes ${CALLS_PER_SECOND} calls a second at random moments: new \
keys, increments, reads of its latest write, and calls that the chaincode rejects. It sets no deadline and tries nothing again. \
At the end it calls as fast as the network allows, with an instant chaincode, until well after the client's tables are full.`;

async function soak(network: Network): Promise<Evidence> {
  const { mspId, user } = network.organizations[0]!;
  const firstBlock = await levelled(network.peers);
  network.behave(USUAL);
  const heapFile = path.join(network.dir, 'application.heapsnapshot');
  const setup = { profile: network.profile(), mspId, cert: user.cert, key: user.key, maxInFlight: MAX_IN_FLIGHT };
  const observer = await Observer.start({ ...setup, heapFile });
  try {
    const weights: Evidence['weights'][number][] = [];
    for (const { name, seconds, load = 1, weighed, begin } of phases) {
      console.error(`Phase: ${name}`);
      observer.order({ type: 'load', phase: name, perSecond: load * CALLS_PER_SECOND });
      await Promise.all([begin?.(network), sleep(1000 * seconds)]);
      if (weighed) weights.push({ ...(await observer.weigh()), ...readHeap(heapFile) });
    }
    network.behave({});
    for (const { name, calls } of STRETCHES) {
      console.error(`Phase: ${name}`);
      await observer.work(name, calls);
      weights.push({ ...(await observer.weigh()), ...readHeap(heapFile) });
    }
    const exitMs = await observer.close();
    const { calls, settled } = observer;
    return { calls: [...calls.values()], settled, weights, exitMs, ...(await audit(network, firstBlock)) };
  } finally {
    observer.kill();
  }
}

async function main(): Promise<void> {
  const network = await Network.start({ orderers: 3, peerSettings: { CORE_LEDGER_STATE_TOTALQUERYLIMIT: '100000' } });
  const evidence = await soak(network).finally(() => network.close());
  const findings = Object.entries(invariants).map(([name, check]) => ({ name, ...check(evidence) }));
  const rows = findings.map(({ name, held, measured }) => [name, held ? 'held' : '**broken**', measured]);
  const tables = [phaseTable(evidence.calls), markdownTable(['invariant', 'verdict', 'measured'], rows)];
  console.log(['# Faults under load', await describeMachine(), METHOD, ...tables].join('\n\n'));
  if (findings.some(({ held }) => !held)) process.exitCode = 1;
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
