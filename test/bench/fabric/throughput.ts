import { setTimeout as sleep } from 'node:timers/promises';
import { readIdentity } from 'rx-endorse/fabric';
import { sum } from 'simple-statistics';
import { markdownTable } from '../../network/markdown';
import { Network } from '../../network/network';
import { BARE, bareContender, DEFAULT, GATEWAY, ourContender, stockContender, WORKLOADS } from './contenders';
import type { Sample, Workload } from './contenders';
import { CALLERS, saturate } from './interleave';
import { verdict } from './targets';

const WARM_UP_MS = 800;
const TURN_MS = 2000;
const LAST_SPARE_MS = 100;

/** The first is the baseline of every ratio. */
const ENTRANTS = [
  { name: GATEWAY, open: stockContender, native: false },
  { name: DEFAULT, open: ourContender, native: false },
  { name: BARE, open: bareContender, native: false },
  { name: GATEWAY, open: stockContender, native: true },
  { name: DEFAULT, open: ourContender, native: true },
] as const;

type Entrant = (typeof ENTRANTS)[number];

/** A spell in which one client has the machine to itself. */
interface Turn {
  readonly samples: readonly Sample[];
  readonly ms: number;
  readonly cpuMs: number;
}

/** All but `failed` count per successful call or per second of them, so that failing is never quick or cheap. */
interface Rates {
  readonly perSecond: number;
  readonly executions: number;
  readonly cpuMs: number;
  readonly failed: number;
}

/** Saturates the network with each client in turn, and returns the figures and verdicts as Markdown. */
export async function throughput(scale: number): Promise<string> {
  const network = await Network.start();
  try {
    const figures: string[][] = [];
    const verdicts: string[][] = [];
    for (const workload of Object.keys(WORKLOADS) as Workload[]) {
      console.error(`Measuring: throughput of ${workload}`);
      const rates = await compare(network, workload, scale);
      figures.push(...rates.map((each, index) => [index === 0 ? workload : '', ...cells(ENTRANTS[index]!, each)]));
      verdicts.push(...judge(workload, rates).map((row) => [workload, ...row]));
    }
    return [
      '## Throughput',
      `3 organisations x 2 peers, MAJORITY, instant chaincode, nothing committed. ${CALLERS} callers each make one call ` +
        `after another. Each client has two turns of ${(TURN_MS * scale) / 1000} s, alone and after a warm-up. CPU is ` +
        "that of the client's process, signing included. Ratios are to the Gateway with the stock signer.",
      markdownTable(['call', 'client', 'signer', 'calls/s', 'executions/call', 'CPU ms/call', 'failed'], figures),
      markdownTable(['call', 'target', DEFAULT], verdicts),
    ].join('\n\n');
  } finally {
    await network.close();
  }
}

async function compare(network: Network, workload: Workload, scale: number): Promise<Rates[]> {
  // Warms up the JavaScript of the clients and the chaincode.
  await takeTurn(network, ENTRANTS[1], workload, TURN_MS * scale);
  const turns = new Map<Entrant, Turn[]>(ENTRANTS.map((entrant) => [entrant, []]));
  // There and back, so that a machine that drifts favours nobody.
  for (const entrant of [...ENTRANTS, ...ENTRANTS.toReversed()]) {
    turns.get(entrant)!.push(await takeTurn(network, entrant, workload, TURN_MS * scale));
  }
  const executions = network.executions();
  return [...turns.values()].map((own) => {
    const samples = own.flatMap((turn) => turn.samples);
    const ids = new Set(samples.map(({ transactionId }) => transactionId));
    const served = samples.filter(({ ok }) => ok).length;
    return {
      perSecond: (1000 * served) / sum(own.map(({ ms }) => ms)),
      executions: executions.filter(({ transactionId }) => ids.has(transactionId)).length / served,
      cpuMs: sum(own.map(({ cpuMs }) => cpuMs)) / served,
      failed: samples.length - served,
    };
  });
}

/** Each turn has a new client, since an idle one's queries would count as another's CPU. */
async function takeTurn(network: Network, entrant: Entrant, workload: Workload, ms: number): Promise<Turn> {
  const { mspId, user } = network.organizations[0]!;
  const source = { mspId, cert: { path: user.cert }, key: { path: user.key }, native: entrant.native };
  const contender = entrant.open(network, entrant.name, { workload, user: await readIdentity(source) });
  try {
    await saturate(contender, WARM_UP_MS);
    const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
    const samples = await saturate(contender, ms);
    const cpu = process.cpuUsage(cpuBefore);
    return { samples, ms: performance.now() - start, cpuMs: (cpu.user + cpu.system) / 1000 };
  } finally {
    await sleep(LAST_SPARE_MS);
    contender.close();
  }
}

function cells({ name, native }: Entrant, { perSecond, executions, cpuMs, failed }: Rates): string[] {
  const figures = [perSecond.toFixed(0), executions.toFixed(2), cpuMs.toFixed(2), String(failed)];
  return [name, native ? 'native' : 'stock', ...figures];
}

function judge(workload: Workload, rates: readonly Rates[]): string[][] {
  const [gateway, ours, , , oursNative] = rates as [Rates, Rates, Rates, Rates, Rates];
  const row = (target: string, own: Rates, figure: keyof Rates, meets: (ratio: number) => boolean): string[] => {
    const ratio = own[figure] / gateway[figure];
    return [target, verdict(meets(ratio) && own.failed === 0, `${ratio.toFixed(2)}x`)];
  };
  const least = workload === 'evaluate' ? 0.95 : 1;
  return [
    row(`calls/s at least ${least}x`, ours, 'perSecond', (ratio) => ratio >= least),
    row('executions at most 1.1x', ours, 'executions', (ratio) => ratio <= 1.1),
    row('CPU at most 1.6x', ours, 'cpuMs', (ratio) => ratio <= 1.6),
    row('CPU at most 1.1x, native signer', oursNative, 'cpuMs', (ratio) => ratio <= 1.1),
  ];
}
