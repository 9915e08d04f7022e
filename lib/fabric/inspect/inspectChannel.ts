import { formatPolicy } from '../../policy/formatPolicy';
import { minimalSubset } from '../../policy/minimalSubset';
import { missingOrganizations } from '../../policy/principals';
import { InputError } from '../../input/inputError';
import type { Channel } from '../channel/channel';
import type { Member } from '../channel/member';
import { needsOf } from '../channel/needs';
import type { ChannelReport, InspectOptions, PeerReport, PolicyReport } from '../channelReport';
import type { PeerLabel } from '../clientEvents';
import type { Link } from '../connection/link';
import { Network } from '../network';
import { positive, toSettings } from '../settings';
import { ProposalError } from '../transport/proposalError';
import { DiscoveryRefusal } from '../wire/discovery';
import { messageOf } from '../wire/statusError';

/**
 * Connects to a channel's peers, reports on each and on a chaincode's policy, and disconnects.
 *
 * @throws if an option is malformed. Whatever is wrong with the network is in the report.
 */
export async function inspectChannel(options: InspectOptions): Promise<ChannelReport> {
  const { channel: name, chaincode } = options;
  if (!name) {
    throw new InputError('the name of a channel is needed');
  }
  const timeoutMs = positive('timeoutMs', options.timeoutMs ?? 3000);
  const network = new Network(toSettings(options), timeoutMs);
  try {
    const channel = network.channel(name);
    const error = await channel.refresh().then(
      () => undefined,
      (cause: unknown) => (cause instanceof DiscoveryRefusal ? cause.describe(name) : messageOf(cause)),
    );
    const { members } = channel;
    const unlisted = seedsOf(network).filter(({ link }) => !members.some((member) => member.link === link));
    const found = await Promise.all([...members, ...unlisted].map((target) => examine(channel, target, timeoutMs)));
    // Discovery soon forgets a dead peer. An unlisted seed that does answer is another way to a listed one.
    const peers = found.filter(({ reachable }, index) => members.length === 0 || index < members.length || !reachable);
    const report = { channel: name, peers, ...(error !== undefined && { error }) };
    if (!chaincode) {
      return report;
    }
    const able = members.filter((member, index) => peers[index]?.reachable && member.has(chaincode));
    return {
      ...report,
      policy: error === undefined ? await judge(channel, chaincode, able) : unknown(chaincode, error),
    };
  } finally {
    network.close();
  }
}

interface Target {
  readonly label: PeerLabel;
  readonly link: Link;
  readonly chaincodes?: readonly string[] | undefined;
}

function seedsOf({ settings, seeds }: Network): Target[] {
  return settings.seeds.map(({ name, mspId = '', endpoint: { address } }, index) => ({
    label: { name: name ?? address, mspId, address },
    link: seeds[index] as Link,
  }));
}

async function examine(
  { heights }: Channel,
  { label, link, chaincodes }: Target,
  timeoutMs: number,
): Promise<PeerReport> {
  const known = { ...label, ...(chaincodes && { chaincodes }) };
  try {
    await link.ping(timeoutMs);
  } catch (error) {
    return { ...known, reachable: false, error: messageOf(error) };
  }
  try {
    // The first query also pays for signing, and for the peer's check of our certificate.
    await heights.prober.heightAt(link, timeoutMs);
    const sentAt = performance.now();
    const height = await heights.prober.heightAt(link, timeoutMs);
    return { ...known, reachable: true, height, roundTripMs: performance.now() - sentAt };
  } catch (error) {
    const reachable = !(error instanceof ProposalError && error.kind === 'timeout');
    return { ...known, reachable, error: messageOf(error) };
  }
}

async function judge({ planner, members }: Channel, chaincode: string, able: readonly Member[]): Promise<PolicyReport> {
  if (!members.some((member) => member.has(chaincode))) {
    return unknown(chaincode, `no peer has chaincode ${chaincode}`);
  }
  try {
    const { policy } = await planner.plan(needsOf(chaincode));
    return {
      chaincode,
      satisfiable: Boolean(minimalSubset(policy, able)?.length),
      policy: formatPolicy(policy),
      missingOrganizations: missingOrganizations(policy, able),
    };
  } catch (error) {
    return unknown(chaincode, messageOf(error));
  }
}

function unknown(chaincode: string, error: string): PolicyReport {
  return { chaincode, satisfiable: false, missingOrganizations: [], error };
}
