import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@hyperledger/fabric-gateway';
import { anyOneChannel } from '../../network/channels';
import { credentialsOf, stockClient } from '../../network/credentials';
import type { FabricNode } from '../../network/layout';
import { markdownTable } from '../../network/markdown';
import { Network } from '../../network/network';
import { poisson } from '../../network/traffic';
import { ourContender } from './contenders';
import { FIGURE_TITLES, figureCells, figuresOf, type Figures } from './figures';
import { atRate, inRounds } from './interleave';

/** Requests a second at peers 1 to 8, from the paper. */
const BACKGROUND = [1.2, 2.3, 3.5, 4.7, 5.9, 7.1, 8.3, 9.5];
const PAPER_MS = { rndHalf: 115, open: 94 };
/** The paper gives neither figure. With these, its busiest peer is at work about four fifths of the time. */
const SERVICE_MS = 65;
const CALLS_PER_SECOND = 3;
const SECONDS = 50;
const QUEUES_FILL_MS = 2000;

/** Repeats the paper's experiment on real peers, and returns the figures as Markdown. */
export async function proofOfConcept(scale: number): Promise<string> {
  console.error("Measuring: the paper's proof of concept");
  const size = { organizations: BACKGROUND.length, peersPerOrganization: 1 };
  const network = await Network.start({ ...size, channels: anyOneChannel });
  const contenders = ['rnd-half', 'open'].map((strategy) => ourContender(network, strategy, { chaincode: 'any' }));
  const over = new AbortController();
  try {
    await inRounds(contenders, 50);
    network.behave({ expMeanMs: SERVICE_MS, serial: true });
    const background = network.peers.map((peer, index) => keepBusy(peer, BACKGROUND[index]!, over.signal));
    await sleep(QUEUES_FILL_MS);
    const samples = await atRate(contenders, CALLS_PER_SECOND, AbortSignal.timeout(Math.round(1000 * SECONDS * scale)));
    over.abort();
    await Promise.all(background);
    const [rndHalf, open] = contenders.map(({ name }) => figuresOf(name, samples, network.executions()));
    return describe(rndHalf!, open!);
  } finally {
    over.abort();
    contenders.forEach((contender) => contender.close());
    await network.close();
  }
}

async function keepBusy(peer: FabricNode, perSecond: number, until: AbortSignal): Promise<void> {
  const client = stockClient(peer);
  const contract = connect({ client, ...credentialsOf(peer.organization) })
    .getNetwork('lab')
    .getContract('any');
  const calls: Promise<unknown>[] = [];
  await poisson(perSecond, until, () =>
    calls.push(contract.evaluate('noop', { endorsingOrganizations: [peer.mspId] })),
  );
  await Promise.all(calls);
  client.close();
}

function describe(rndHalf: Figures, open: Figures): string {
  const ratio = open.mean / rndHalf.mean;
  const margin = ratio * Math.hypot(open.margin / open.mean, rndHalf.margin / rndHalf.mean);
  return [
    "## The paper's proof of concept",
    `8 peers, any one of which may endorse, under background loads of ${BACKGROUND.join(', ')} requests a second. ` +
      `Each serves one request at a time, in an exponential time with mean ${SERVICE_MS} ms, and both clients call ` +
      `${CALLS_PER_SECOND} times a second: the paper gives neither figure, so only the ratio compares.`,
    markdownTable(FIGURE_TITLES, [rndHalf, open].map(figureCells)),
    `OPEN's mean is ${ratio.toFixed(2)}x ± ${margin.toFixed(2)} that of RND-half. The paper has ` +
      `${(PAPER_MS.open / PAPER_MS.rndHalf).toFixed(2)}x (${PAPER_MS.open} against ${PAPER_MS.rndHalf} ms).`,
  ].join('\n\n');
}
