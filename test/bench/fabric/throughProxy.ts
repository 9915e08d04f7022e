import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, credentials } from '@grpc/grpc-js';
import { readIdentity } from 'rx-endorse/fabric';
import { sum } from 'simple-statistics';
import type { Behaviour } from '../../network/chaincode/behaviour';
import { markdownTable } from '../../network/markdown';
import { Network } from '../../network/network';
import { hasMaven, javaCommand } from '../../network/otherLanguages';
import { proxyFlagsOf } from '../../network/settings';
import { startWideArea } from '../../network/wideArea';
import { converseWith } from '../../support/conversation';
import { type ProxyProcess, startProxy } from '../../support/proxyProcess';
import { rawCall } from '../../support/rawCall';
import { USUAL } from './cases';
import {
  type Contender,
  DEFAULT,
  GATEWAY,
  ourContender,
  proxiedContender,
  stockContender,
  type Workload,
  WORKLOADS,
} from './contenders';
import { FIGURE_TITLES, figureCells, type Figures, figuresOf } from './figures';
import { CALLERS, inRounds, saturate } from './interleave';
import { verdict } from './targets';

type Part = (network: Network, proxy: ProxyProcess, scale: number) => Promise<string>;

const PROXY = 'proxy';
const TURN_MS = 5000;
const LAST_SPARE_MS = 300;
/** Linux counts a process's time in hundredths of a second. */
const TICK_MS = 10;

/** Times calls through `rx-endorse proxy` in a process of its own, and returns the figures and verdicts as Markdown. */
export async function throughProxy(scale: number): Promise<string> {
  const wide = hasMaven()
    ? await on(await startWideArea(), [javaAcrossWideArea], scale)
    : ['The wide area is skipped: it needs Maven.'];
  const oneSite = [latency('One site', USUAL), latency('One site, instant chaincode', {}), capacity];
  return ['## Through the proxy', ...wide, ...(await on(await Network.start(), oneSite, scale))].join('\n\n');
}

/** Each part gets a new proxy, as it gets a new client. */
async function on(network: Network, parts: readonly Part[], scale: number): Promise<string[]> {
  const results: string[] = [];
  try {
    for (const part of parts) {
      const proxy = await startProxy(proxyFlagsOf(network));
      results.push(await part(network, proxy, scale).finally(proxy.close));
    }
    return results;
  } finally {
    await network.close();
  }
}

async function javaAcrossWideArea(network: Network, proxy: ProxyProcess, scale: number): Promise<string> {
  console.error('Measuring: Java through the proxy, wide area');
  const [{ address, tlsCa, organization }] = network.peers;
  const settings = {
    PEER: address,
    TLS_CA: tlsCa,
    PROXY: proxy.address,
    CERT: organization.user.cert,
    KEY: organization.user.key,
  };
  const java = converseWith(await javaCommand(network.dir, path.join(__dirname, 'Timer.java')), settings);
  const contenders = [GATEWAY, PROXY].map((way): Contender => ({
    name: `Java, ${way}`,
    async call() {
      const [transactionId, ms, ok] = (await java.say(way))[0].split(' ');
      return { contender: `Java, ${way}`, transactionId, ms: Number(ms), ok: ok === 'true' };
    },
    close: java.close,
  }));
  network.behave(USUAL);
  const figures = await timed(network, contenders, 100, 200 * scale);
  const ratio = figures[1].mean / figures[0].mean;
  return report(
    'Wide area',
    figures,
    "Mean at most 0.5x the Gateway's",
    verdict(ratio <= 0.5 && figures[1].failed === 0, `${ratio.toFixed(2)}x`),
  );
}

function latency(title: string, behaviour: Behaviour): Part {
  return async (network, proxy, scale) => {
    console.error(`Measuring: the proxy, ${title}`);
    network.behave(behaviour);
    const contenders = [
      stockContender(network, GATEWAY),
      ourContender(network, DEFAULT),
      proxiedContender(network, PROXY, proxy.address),
      emptyCall(proxy),
    ];
    const figures = await timed(network, contenders, 300, 1000 * scale);
    const addedMs = figures[2].mean - figures[1].mean;
    return report(
      title,
      figures,
      "At most 2 ms more than the client's mean",
      verdict(addedMs <= 2 && figures[2].failed === 0, `${addedMs.toFixed(1)} ms`),
    );
  };
}

/** A health check, which shows what the way to the proxy and back costs by itself. */
function emptyCall({ address }: ProxyProcess): Contender {
  const [name, client] = ['an empty call to the proxy', new Client(address, credentials.createInsecure())];
  return {
    name,
    async call() {
      const start = performance.now();
      const answer = await rawCall(client, '/grpc.health.v1.Health/Check', Buffer.alloc(0));
      return { contender: name, transactionId: '', ms: performance.now() - start, ok: Buffer.isBuffer(answer) };
    },
    close: () => client.close(),
  };
}

async function capacity(network: Network, proxy: ProxyProcess, scale: number): Promise<string> {
  network.behave({});
  const rows: string[][] = [];
  for (const workload of Object.keys(WORKLOADS) as Workload[])
    rows.push(await carried(network, proxy, workload, TURN_MS * scale));
  const titles = [
    `${CALLERS} callers`,
    'Gateway, calls/s',
    'proxy, calls/s',
    'ratio',
    "the proxy's CPU ms/call",
    'failed',
  ];
  return `### Throughput\n\n${markdownTable(titles, rows)}`;
}

async function timed(
  network: Network,
  contenders: Contender[],
  warmUpRounds: number,
  rounds: number,
): Promise<Figures[]> {
  try {
    await inRounds(contenders, warmUpRounds);
    const samples = await inRounds(contenders, rounds);
    await sleep(LAST_SPARE_MS);
    const executions = network.executions();
    return contenders.map(({ name }) => figuresOf(name, samples, executions));
  } finally {
    contenders.forEach((each) => each.close());
  }
}

function report(title: string, figures: readonly Figures[], target: string, result: string): string {
  return `### ${title}\n\n${markdownTable(FIGURE_TITLES, figures.map(figureCells))}\n\n${target}: ${result}`;
}

/** The application signs with the native signer, so that it leaves the processors to the others. */
async function carried(network: Network, proxy: ProxyProcess, workload: Workload, ms: number): Promise<string[]> {
  console.error(`Measuring: the proxy, throughput of ${workload}`);
  const { mspId, user: files } = network.organizations[0];
  const options = {
    workload,
    user: await readIdentity({ mspId, cert: { path: files.cert }, key: { path: files.key }, native: true }),
  };
  const [direct, proxied] = [
    stockContender(network, GATEWAY, options),
    proxiedContender(network, PROXY, proxy.address, options),
  ];
  const cpuMs = () =>
    TICK_MS *
    sum(fs.readFileSync(`/proc/${proxy.child.pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13).map(Number));
  const totals = new Map([direct, proxied].map((each) => [each, { served: 0, failed: 0, ms: 0, cpuMs: 0 }]));
  for (const contender of [direct, proxied]) await saturate(contender, ms / 2);
  // There and back, so that a machine that drifts favours nobody.
  for (const contender of [direct, proxied, proxied, direct]) {
    const [total, start, cpuBefore] = [totals.get(contender)!, performance.now(), cpuMs()];
    for (const { ok } of await saturate(contender, ms)) total[ok ? 'served' : 'failed']++;
    total.ms += performance.now() - start;
    total.cpuMs += cpuMs() - cpuBefore;
  }
  [direct, proxied].forEach((each) => each.close());
  const [gateway, ours] = [...totals.values()].map((total) => ({
    ...total,
    perSecond: (1000 * total.served) / total.ms,
  }));
  const ratio = `${(ours.perSecond / gateway.perSecond).toFixed(2)}x`;
  return [
    workload,
    gateway.perSecond.toFixed(0),
    ours.perSecond.toFixed(0),
    ratio,
    (ours.cpuMs / ours.served).toFixed(2),
    String(ours.failed),
  ];
}
