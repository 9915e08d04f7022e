import { formatPolicy } from '../../policy/parse/formatPolicy';
import { minimalSubset } from '../../policy/search/minimalSubset';
import { missingOrganizations } from '../../policy/search/principals';
import { InputError } from '../../input/inputError';
import type { ChannelState } from '../state/channelState';
import type { ChannelPeer } from '../channel/channelPeer';
import { handoverGateways } from '../gateway/askGateway';
import { outOfReach, reasonForAll } from '../gateway/reasons';
import { requirementsOf } from '../planning/validationRequirements';
import type { ChannelReport, InspectOptions, PeerReport, PolicyReport } from '../channelReport';
import type { Handover, PeerLabel } from '../clientEvents';
import { UnreadablePolicy } from '../planning/unreadablePolicy';
import type { PeerConnection } from '../connection/peerConnection';
import { ClientState } from '../state/clientState';
import { positive, toSettings } from '../settings';
import { ProposalError } from '../transport/proposalError';
import { DiscoveryRefusal } from '../wire/discovery';
import { statusTextOf } from '../wire/statusError';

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
  const client = new ClientState(toSettings(options), timeoutMs);
  try {
    const channel = client.channel(name);
    const error = await channel.refresh().then(
      () => undefined,
      (cause: unknown) =>
        cause instanceof DiscoveryRefusal ? (client.expiry ?? cause.describe(name)) : statusTextOf(cause),
    );
    const { peers } = channel;
    const unlisted = seedsOf(client).filter(({ connection }) => !peers.some((peer) => peer.connection === connection));
    const found = await Promise.all([...peers, ...unlisted].map((target) => examine(channel, target, timeoutMs)));
    // Discovery soon forgets a dead peer. An unlisted seed that does answer is another way to a listed one.
    const reported = found.filter(({ reachable }, index) => peers.length === 0 || index < peers.length || !reachable);
    const able = peers.filter((peer, index) => found[index]?.reachable && peer.has(chaincode ?? ''));
    const judged = chaincode && error === undefined ? await judge(channel, chaincode, able) : undefined;
    const policy = judged?.policy ?? (chaincode && error !== undefined ? unknown(chaincode, error) : undefined);
    const refusal: Handover | undefined = error === undefined ? undefined : { reason: 'discovery', message: error };
    const handover = refusal ?? reasonForAll(client, channel, client.settings.mspId) ?? judged?.handover;
    const call = { channel: name, mspId: client.settings.mspId, hasTransientData: false };
    const hasGateway = handoverGateways(client, call).some(
      ({ link, connection }) => link !== 'unreachable' && connection.hasAnswered,
    );
    const unlistedOrganizations = channel.unlisted(
      channel.configuration.ledger ? channel.configuration.organizations.keys() : (policy?.missingOrganizations ?? []),
    );
    return {
      channel: name,
      peers: reported,
      ...(policy && { policy }),
      ...(error === undefined && unlistedOrganizations.length > 0 && { unlistedOrganizations }),
      ...(handover && hasGateway && { handover }),
      ...(error !== undefined && { error }),
    };
  } finally {
    client.close();
  }
}

interface InspectedPeer {
  readonly label: PeerLabel;
  readonly connection: PeerConnection;
  readonly chaincodes?: readonly string[] | undefined;
}

function seedsOf({ settings, seeds }: ClientState): InspectedPeer[] {
  return settings.seeds.slice(0, seeds.length).map(({ name, mspId = '', endpoint: { address } }, index) => ({
    label: { name: name ?? address, mspId, address },
    connection: seeds[index] as PeerConnection,
  }));
}

async function examine(
  { heights, clock }: ChannelState,
  { label, connection, chaincodes }: InspectedPeer,
  timeoutMs: number,
): Promise<PeerReport> {
  const known = { ...label, ...(chaincodes && { chaincodes }) };
  try {
    await connection.ping(timeoutMs);
  } catch (error) {
    return { ...known, reachable: false, error: statusTextOf(error) };
  }
  try {
    // The first query also pays for signing, and for the peer's check of our certificate.
    await heights.poller.ledgerAt(connection, timeoutMs);
    const sentAt = clock.now();
    const { height } = await heights.poller.ledgerAt(connection, timeoutMs);
    return { ...known, reachable: true, height, roundTripMs: clock.now() - sentAt };
  } catch (error) {
    const reachable = !(error instanceof ProposalError && error.kind === 'timeout');
    return { ...known, reachable, error: statusTextOf(error) };
  }
}

async function judge(
  { planner, peers }: ChannelState,
  chaincode: string,
  able: readonly ChannelPeer[],
): Promise<{ policy: PolicyReport; handover?: Handover | undefined }> {
  const offering = peers.filter((peer) => peer.has(chaincode));
  if (offering.length === 0) {
    return { policy: unknown(chaincode, `no peer has chaincode ${chaincode}`) };
  }
  try {
    const { policy } = await planner.plan(requirementsOf(chaincode));
    const satisfiable = Boolean(minimalSubset(policy, able)?.length);
    const isOutOfReach = !satisfiable && minimalSubset(policy, offering) !== undefined;
    return {
      policy: {
        chaincode,
        satisfiable,
        policy: formatPolicy(policy),
        missingOrganizations: missingOrganizations(policy, able),
      },
      handover: isOutOfReach ? outOfReach(offering.filter((peer) => !able.includes(peer))) : undefined,
    };
  } catch (error) {
    const message = statusTextOf(error);
    return {
      policy: unknown(chaincode, message),
      handover: error instanceof UnreadablePolicy ? { reason: 'policy', message } : undefined,
    };
  }
}

function unknown(chaincode: string, error: string): PolicyReport {
  return { chaincode, satisfiable: false, missingOrganizations: [], error };
}
