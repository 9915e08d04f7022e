import { setTimeout as sleep } from 'node:timers/promises';
import { connect, type GrpcClient, StatusCode } from '@hyperledger/fabric-gateway';
import { createClient } from 'rx-endorse/fabric';
import { max, mean, median } from 'simple-statistics';
import { credentialsOf, seedOf, stockClient } from '../../network/credentials';
import { levelled, transactionsSince } from '../../network/ledger';
import { markdownTable } from '../../network/markdown';
import { Network } from '../../network/network';
import { fabricVersion } from '../../network/programs';
import { DEFAULT, GATEWAY, type Sample } from './contenders';
import { verdict } from './targets';

const SEED = 'peer0.org1';
const [SUBMIT_MS, STATUS_MS] = [5000, 20_000];
const WARM_UP_CALLS = 8;

/** Times count the failed calls too. */
interface Figures {
  readonly calls: number;
  readonly failed: number;
  readonly mean: number;
  readonly median: number;
  readonly max: number;
  readonly secondCopies: number;
  /** Calls that were reported as committed, and are not on the ledger as valid exactly once. */
  readonly misreported: number;
}

interface Seen {
  readonly ours: Figures;
  readonly stock: Figures;
  readonly healthyMs: number;
}

interface Case {
  readonly title: string;
  readonly calls: number;
  readonly everyMs: number;
  /** It lasts for as long as calls are started, and one gap more. */
  readonly fault?: (network: Network) => void;
  readonly targets: Readonly<Record<string, (seen: Seen) => [met: boolean, measured: string]>>;
}

const steadily = (calls: number) => ({ calls, everyMs: 1000 / 3 });
const rarely = { calls: 5, everyMs: 8000 };
const lateCommits = (network: Network) => network.lag(SEED, 2000, { sparesSubmits: true });

const noneFails: Case['targets'] = {
  'none fails': ({ ours }) => [ours.failed === 0, `${ours.failed} of ${ours.calls}`],
};
const noCopy: Case['targets'] = {
  'no second copy': ({ ours }) => [ours.secondCopies === 0, String(ours.secondCopies)],
};
const likeStock: Case['targets'] = {
  "mean at most 1.1x the Gateway's, and no more failures": ({ ours, stock }) => [
    ours.mean <= 1.1 * stock.mean && ours.failed <= stock.failed,
    `${(ours.mean / stock.mean).toFixed(2)}x`,
  ],
};
const nearHealthy = (limit: number): Case['targets'] => ({
  ...noneFails,
  [`mean at most ${limit}x the healthy one`]: ({ ours, healthyMs }) => [
    ours.mean <= limit * healthyMs,
    `${(ours.mean / healthyMs).toFixed(2)}x`,
  ],
});

const healthy: Case = { title: 'healthy', ...steadily(30), targets: { ...likeStock, ...noCopy } };
const follower = {
  title: 'a follower frozen',
  ...steadily(30),
  fault: (network) => network.freeze(network.follower().name),
};
const leader = {
  title: 'the leader frozen',
  ...steadily(45),
  fault: (network) => network.freeze(network.leader().name),
};

const RAFT: readonly Case[] = [
  healthy,
  { title: 'healthy, 200 calls at once', calls: 200, everyMs: 0, targets: { ...noneFails, ...noCopy } },
  { title: 'the seed frozen', ...steadily(30), fault: (network) => network.freeze(SEED), targets: noneFails },
  { ...follower, targets: noneFails },
  { ...leader, targets: noneFails },
  { title: 'the seed commits 2 s late', ...steadily(30), fault: lateCommits, targets: nearHealthy(1.5) },
  { title: 'the same, one call in 8 s', ...rarely, fault: lateCommits, targets: nearHealthy(2.5) },
  {
    title: "the seed's link to the orderers 6 s slow, one call in 8 s",
    ...rarely,
    fault: (network) => network.lag(SEED, 6000),
    targets: noneFails,
  },
];
const BFT: readonly Case[] = [
  healthy,
  ...[follower, leader].map((each) => ({ ...each, targets: { ...likeStock, ...noCopy } })),
];

/** Times whole transactions while a peer or an orderer is sick, and returns the figures and verdicts as Markdown. */
export async function transactions(scale: number): Promise<string> {
  const hasBft = !/^v?2\./.test(await fabricVersion());
  return [
    '## Whole transactions',
    '3 organisations x 2 peers, MAJORITY, instant chaincode, blocks cut after 100 ms. Both clients start each case afresh, ' +
      `and call side by side, three times a second, with ${SUBMIT_MS} ms for Submit and ${STATUS_MS} ms for the status.`,
    `### Three Raft orderers\n\n${await runAll(await Network.start({ orderers: 3 }), RAFT, scale)}`,
    `### Four BFT orderers\n\n${hasBft ? await runAll(await Network.start({ orderers: 4, isBft: true }), BFT, scale) : 'Skipped: it needs Fabric 3.'}`,
  ].join('\n\n');
}

async function runAll(network: Network, cases: readonly Case[], scale: number): Promise<string> {
  const [figures, verdicts]: string[][][] = [[], []];
  let healthyMs: number | undefined;
  try {
    for (const each of cases) {
      console.error(`Measuring: whole transactions, ${each.title}`);
      const [stock, ours] = await run(network, each, scale);
      healthyMs ??= ours.mean;
      figures.push([each.title, GATEWAY, ...cells(stock)], ['', DEFAULT, ...cells(ours)]);
      for (const [text, judge] of Object.entries(each.targets)) {
        const [met, measured] = judge({ ours, stock, healthyMs });
        verdicts.push([each.title, text, verdict(met && ours.misreported === 0, measured)]);
      }
    }
  } finally {
    await network.close();
  }
  const titles = ['case', 'client', 'failed', 'mean ms', 'median', 'max', 'second copies', 'misreported'];
  return `${markdownTable(titles, figures)}\n\n${markdownTable(['case', 'target', DEFAULT], verdicts)}`;
}

async function run(network: Network, { calls, everyMs, fault }: Case, scale: number): Promise<Figures[]> {
  const seed = network.peer(SEED);
  const clients = [stockClient(seed), createClient({ ...credentialsOf(seed.organization), peers: [seedOf(seed)] })];
  const callers = clients.map((client) => callerOf(network, client));
  const started: Promise<Sample>[][] = callers.map(() => []);
  try {
    for (let call = 0; call < WARM_UP_CALLS; call++) await Promise.all(callers.map((each) => each()));
    const firstBlock = await levelled(network.peers);
    fault?.(network);
    for (let call = 0; call < calls * scale; call++) {
      // Each goes first in turn, since the later of two finds the block already begun.
      for (const index of call % 2 ? [0, 1] : [1, 0]) started[index].push(callers[index]());
      await sleep(everyMs);
    }
    await network.heal();
    const samples = await Promise.all(started.map((own) => Promise.all(own)));
    // A thawed orderer passes on what it had been sent.
    await sleep(2000);
    const onLedger = await transactionsSince(network.peers, firstBlock);
    return samples.map((own) => figuresOf(own, onLedger));
  } finally {
    clients.forEach((client) => client.close());
  }
}

function callerOf(network: Network, client: GrpcClient): () => Promise<Sample> {
  const within = (ms: number) => () => ({ deadline: Date.now() + ms });
  const deadlines = { submitOptions: within(SUBMIT_MS), commitStatusOptions: within(STATUS_MS) };
  const gateway = connect({ client, ...credentialsOf(network.peer(SEED).organization), ...deadlines });
  const contract = gateway.getNetwork('lab').getContract('majority');
  return async () => {
    const start = performance.now();
    const proposal = contract.newProposal('put', { arguments: [crypto.randomUUID(), 'value'] });
    const commit = async () => (await (await (await proposal.endorse()).submit()).getStatus()).successful;
    const ok = await commit().catch(() => false);
    return { contender: '', transactionId: proposal.getTransactionId(), ms: performance.now() - start, ok };
  };
}

function figuresOf(samples: readonly Sample[], onLedger: readonly { id: string; code: number }[]): Figures {
  const count = ({ transactionId }: Sample, wanted: number) =>
    onLedger.filter(({ id, code }) => id === transactionId && code === wanted).length;
  const times = samples.map(({ ms }) => ms);
  return {
    calls: samples.length,
    failed: samples.filter(({ ok }) => !ok).length,
    mean: mean(times),
    median: median(times),
    max: max(times),
    secondCopies: samples.reduce((sum, each) => sum + count(each, StatusCode.DUPLICATE_TXID), 0),
    misreported: samples.filter((each) => each.ok && count(each, StatusCode.VALID) !== 1).length,
  };
}

function cells(own: Figures): string[] {
  return [
    `${own.failed} of ${own.calls}`,
    ...[own.mean, own.median, own.max, own.secondCopies, own.misreported].map((each) => each.toFixed(0)),
  ];
}
