import { firstValueFrom, timer } from 'rxjs';
import { InputError } from '../../input/inputError';
import type { ChannelState } from '../state/channelState';
import { handoverGateways } from '../gateway/askGateway';
import { reasonForAll } from '../gateway/reasons';
import type { ChannelReport, InspectOptions, PeerReport } from '../channelReport';
import type { Handover, PeerLabel } from '../clientEvents';
import type { PeerConnection } from '../connection/peerConnection';
import type { ClientOptions } from '../options';
import { ClientState } from '../state/clientState';
import { peerTest, positive, toSettings } from '../settings';
import { ProposalError } from '../transport/proposalError';
import { DiscoveryRefusal } from '../wire/discovery';
import { statusTextOf } from '../wire/statusError';
import { judgePolicy, unknownPolicy } from './judgePolicy';

/** Healthy peers commit a block well within this long of one another. */
const CATCH_UP_MS = 500;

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
    const found = await examineAll(channel, [...peers, ...unlisted], timeoutMs);
    // Discovery soon forgets a dead peer. An unlisted seed that does answer is another way to a listed one.
    const reported = found.filter(({ reachable }, index) => peers.length === 0 || index < peers.length || !reachable);
    const able = peers.filter((peer, index) => found[index]?.reachable && peer.has(chaincode ?? ''));
    const judged = chaincode && error === undefined ? await judgePolicy(channel, chaincode, able) : undefined;
    const policy = judged?.policy ?? (chaincode && error !== undefined ? unknownPolicy(chaincode, error) : undefined);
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
      ...(error === undefined && exclusionsIn(channel, options)),
      ...(handover && hasGateway && { handover }),
      ...(error !== undefined && { error }),
    };
  } finally {
    client.close();
  }
}

function exclusionsIn(
  { membership: { described }, settings }: ChannelState,
  { exclude = [], prefer = [] }: InspectOptions & Pick<ClientOptions, 'prefer'>,
): Partial<ChannelReport> {
  const unmatchedNames = [...exclude, ...prefer].filter(
    (name) => !described.some(({ id, label }) => peerTest('exclude', [name])(id, label)),
  );
  const left = new Set(described.flatMap(({ id, label }) => (settings.isExcluded(id, label) ? [] : label.mspId)));
  const excludedOrganizations = [...new Set(described.map(({ label }) => label.mspId))].filter(
    (each) => !left.has(each),
  );
  return {
    ...(unmatchedNames.length > 0 && { unmatchedNames }),
    ...(excludedOrganizations.length > 0 && { excludedOrganizations }),
  };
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

/** Blocks may arrive meanwhile, so a peer that is below the highest gets a moment to reach that height. */
async function examineAll(
  channel: ChannelState,
  peers: readonly InspectedPeer[],
  timeoutMs: number,
): Promise<PeerReport[]> {
  const first = await Promise.all(
    peers.map(async (peer) => ({ peer, report: await examine(channel, peer, timeoutMs) })),
  );
  const highest = Math.max(...first.map(({ report }) => report.height ?? 0));
  return Promise.all(
    first.map(async ({ peer, report }) => {
      if ((report.height ?? highest) === highest) {
        return report;
      }
      await firstValueFrom(timer(CATCH_UP_MS, channel.clock.scheduler));
      const again = await examine(channel, peer, timeoutMs);
      const blocksBehind = highest - (again.height ?? highest);
      return blocksBehind > 0 ? { ...again, blocksBehind } : again;
    }),
  );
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
