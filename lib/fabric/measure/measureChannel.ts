import { isDeepStrictEqual } from 'node:util';
import { firstValueFrom, timer as after } from 'rxjs';
import { chunk, mean, shuffle } from 'simple-statistics';
import { parsePolicy } from '../../policy/parse/parsePolicy';
import { resolvePolicy } from '../../policy/evaluate/resolvePolicy';
import { minimalSubset } from '../../policy/search/minimalSubset';
import type { ChannelReport, PeerReport } from '../channelReport';
import type { Clock } from '../clock';
import { inspectChannel } from '../inspect/inspectChannel';
import { toSettings } from '../settings';
import { ClientState } from '../state/clientState';
import { decodeProposal } from '../wire/proposal';
import { signProposal, type SigningOptions } from '../wire/signProposal';
import { correlationIn, type Timing } from './correlation';
import type { AbsentPeer, Measurement, MeasureOptions, NamedPeer } from './measurement';
import { PeerTimer, WARM_UP_PROPOSALS } from './peerTimer';

/** Each peer gets one proposal in a round, and so at most 20 a second. */
const SHORTEST_ROUND_MS = 50;
/** After this long, a slow chaincode or network gets no more than the fewest rounds. */
const PATIENCE_MS = 60_000;
const FEWEST_ROUNDS = 10 + WARM_UP_PROPOSALS;
/** Keeps a round short on a channel with many peers. */
const MOST_PROPOSALS_IN_ROUND = 4;

/**
 * Times a chaincode call on every peer of a channel. It only proposes, and submits nothing.
 *
 * @throws if the policy is unknown, or the peers that ran the call cannot meet it.
 */
export async function measureChannel(options: MeasureOptions & SigningOptions): Promise<Measurement> {
  const { chaincode, timeoutMs = 3000 } = options;
  const report = await inspectChannel(options);
  const policy = policyIn(report);
  const absent = report.peers.flatMap((peer) => absenceOf(peer, chaincode) ?? []);
  const present = report.peers.filter((peer) => !absenceOf(peer, chaincode));
  const quorum = quorumAmong(present, policy, absent);

  const client = new ClientState(toSettings(options), timeoutMs);
  try {
    const channel = client.channel(options.channel);
    await channel.refresh();
    const timers = present.flatMap(({ name, mspId, address }) => {
      // Peers behind one ingress share an address.
      const peer = channel.peers.find(({ label }) => isDeepStrictEqual(label, { name, mspId, address }));
      if (!peer) absent.push({ name, mspId, reason: 'discovery no longer lists it' });
      return peer ? new PeerTimer({ name, mspId }, peer.connection, timeoutMs, channel.clock) : [];
    });
    // A proposal goes to as many peers at once as it will in use, since calls slow each other down in the client too.
    const width = Math.max(quorum + 1, Math.ceil(timers.length / MOST_PROPOSALS_IN_ROUND));
    const figures = await proposeInRounds(timers, width, options, channel.clock);
    // Pings come last, when this process is warm.
    for (const group of chunk(timers, width)) await Promise.all(group.map((timer) => timer.ping()));

    const results = timers.map((timer) => timer.result());
    const peers = results.filter((result) => 'roundTripMs' in result);
    absent.push(...results.filter((result) => 'reason' in result));
    quorumAmong(peers, policy, absent);
    const seeds = client.seeds.flatMap((seed) => channel.peers.find(({ connection }) => connection === seed) ?? []);
    const gateway = gatewayAmong(
      peers,
      options.identity.mspId,
      seeds.map(({ label }) => label.name),
    );
    return { channel: options.channel, policy, peers, absent, gateway, ...figures };
  } finally {
    client.close();
  }
}

async function proposeInRounds(
  timers: readonly PeerTimer[],
  width: number,
  options: MeasureOptions & SigningOptions,
  clock: Clock,
): Promise<Pick<Measurement, 'signingMs' | 'correlation'>> {
  const rounds = WARM_UP_PROPOSALS + options.samples;
  const signingsMs: number[] = [];
  const proposals: Timing[][] = [];
  const start = clock.now();

  async function propose(group: readonly PeerTimer[]): Promise<void> {
    const signingFrom = clock.now();
    const proposal = decodeProposal(await signProposal(options, options));
    signingsMs.push(clock.now() - signingFrom);
    const timings = group.map(async (timer) => ({ peer: timer.peer.name, ms: await timer.propose(proposal) }));
    proposals.push((await Promise.all(timings)).filter((timing): timing is Timing => timing.ms !== undefined));
  }

  for (let round = 1, done = 0; done < 1; round++) {
    const live = shuffle(timers.filter(({ isGivenUp }) => !isGivenUp));
    if (live.length === 0) break;
    const paced = firstValueFrom(after(SHORTEST_ROUND_MS, clock.scheduler));
    for (const group of chunk(live, width)) await propose(group);
    await paced;
    done = Math.max(round / rounds, Math.min(round / FEWEST_ROUNDS, (clock.now() - start) / PATIENCE_MS));
    options.onProgress?.(Math.min(done, 1));
  }
  // The signer is slow until it has been compiled.
  const warm = signingsMs.slice(Math.floor(signingsMs.length / 2));
  return { signingMs: warm.length > 0 ? mean(warm) : 0, correlation: correlationIn(proposals) };
}

function policyIn({ error, policy }: ChannelReport): string {
  if (error !== undefined) throw new Error(`discovery failed: ${error}`);
  if (policy?.policy === undefined) throw new Error(`the policy is unknown: ${policy?.error ?? ''}`);
  return policy.policy;
}

function absenceOf(
  { name, mspId, reachable, chaincodes, error }: PeerReport,
  chaincode: string,
): AbsentPeer | undefined {
  if (!reachable) return { name, mspId, reason: error ?? 'it does not answer' };
  return chaincodes?.includes(chaincode) === false ? { name, mspId, reason: `it lacks ${chaincode}` } : undefined;
}

/** How many of the peers the policy needs. */
function quorumAmong(peers: readonly NamedPeer[], policy: string, absent: readonly AbsentPeer[]): number {
  const mspIds = [...new Set(peers.map(({ mspId }) => mspId))];
  const needed = peers.length > 0 && minimalSubset(resolvePolicy(parsePolicy(policy), mspIds), peers);
  if (needed) return needed.length;
  const reasons = absent.slice(0, 3).map(({ name, reason }) => `; ${name}: ${reason}`);
  throw new Error(`the peers that can run this call cannot meet ${policy}${reasons.join('')}`);
}

/** A seed of the caller's organisation, or its nearest peer. Only a caller without peers uses another's. */
function gatewayAmong(peers: Measurement['peers'], mspId: string, seeds: readonly string[]): NamedPeer {
  const ranked = [
    ...seeds.flatMap((seed) => peers.filter(({ name }) => name === seed)),
    ...peers.toSorted((a, b) => a.roundTripMs - b.roundTripMs),
  ];
  return ranked.find((peer) => peer.mspId === mspId) ?? (ranked[0] as NamedPeer);
}
