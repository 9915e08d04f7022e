import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readIdentity } from 'rx-endorse/fabric';
import { sum } from 'simple-statistics';
import { markdownTable } from '../../network/markdown';
import { Network } from '../../network/network';
import { hasMaven, javaCommand } from '../../network/otherLanguages';
import { proxyFlagsOf } from '../../network/settings';
import { startWideArea } from '../../network/wideArea';
import { converseWith } from '../../support/conversation';
import { type ProxyProcess, startProxy } from '../../support/proxyProcess';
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

const PROXY = 'proxy';
const TURN_MS = 5000;
const LAST_SPARE_MS = 300;
/** Linux counts a process's time in hundredths of a second. */
const TICK_MS = 10;

/** Times calls through `rx-endorse proxy` in a process of its own, and returns the figures and verdicts as Markdown. */
export async function throughProxy(scale: number): Promise<string> {
  const wide = hasMaven()
    ? await withProxy(await startWideArea(), javaAcrossWideArea, scale)
    : 'The wide area is skipped: it needs Maven.';
  return ['## Through the proxy', wide, await withProxy(await Network.start(), onOneSite, scale)].join('\n\n');
}

async function withProxy(
  network: Network,
  run: (network: Network, proxy: ProxyProcess, scale: number) => Promise<string>,
  scale: number,
): Promise<string> {
  let proxy: ProxyProcess | undefined;
  try {
    proxy = await startProxy(proxyFlagsOf(network));
    return await run(network, proxy, scale);
  } finally {
    proxy?.close();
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

async function onOneSite(network: Network, proxy: ProxyProcess, scale: number): Promise<string> {
  const parts: string[] = [];
  for (const [title, behaviour] of [
    ['One site', USUAL],
    ['One site, instant chaincode', {}],
  ] as const) {
    console.error(`Measuring: the proxy, ${title}`);
    network.behave(behaviour);
    const contenders = [
      stockContender(network, GATEWAY),
      ourContender(network, DEFAULT),
      proxiedContender(network, PROXY, proxy.address),
    ];
    const figures = await timed(network, contenders, 300, 1000 * scale);
    const addedMs = figures[2].mean - figures[1].mean;
    parts.push(
      report(
        title,
        figures,
        "At most 2 ms more than the client's mean",
        verdict(addedMs <= 2 && figures[2].failed === 0, `${addedMs.toFixed(1)} ms`),
      ),
    );
  }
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
  return [...parts, markdownTable(titles, rows)].join('\n\n');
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
