import type { status } from '@grpc/grpc-js';
import type { ChannelPeer } from '../channel/channelPeer';
import type { Handover } from '../clientEvents';
import type { ChannelState } from '../state/channelState';
import type { ClientState } from '../state/clientState';
import type { Trouble } from '../transport/proposalError';
import { DiscoveryRefusal } from '../wire/discovery';
import type { ProposalRequest } from '../wire/gatewayRequest';
import { type Called, functionKeyOf } from '../wire/proposal';
import { toServiceError } from '../wire/statusError';
import { type Failed, failed } from './result';

type Call = Pick<ProposalRequest, 'operation' | 'proposal'>;
type Detoured = Pick<Call, 'operation'> & { readonly proposal: Called };

/** Each peer's reply holds the result twice, and gRPC takes them all in at once. The Gateway sends one copy. */
const MAX_RESULT_BYTES = 4 << 20;

export const FURTHER_ORGANIZATIONS: Handover = {
  reason: 'no-plan',
  message: 'the call can go on only if further organisations see its transient data',
};

/** Why the Gateway should serve a call, as far as that is known before any peer is asked. */
export function reasonForGateway(client: ClientState, channel: ChannelState, call: Call): Handover | undefined {
  const { detours } = channel;
  return (
    reasonForAll(client, channel, call.proposal.mspId) ??
    detours.active(functionOf(call)) ??
    detours.active(functionOf(forAllUsers(call)))
  );
}

/** What keeps every call of this organisation's users from the peers. */
export function reasonForAll(client: ClientState, channel: ChannelState, callerMspId: string): Handover | undefined {
  const { membership, refusal, name } = channel;
  const message = client.expiry ?? refusal?.describe(name);
  if (message) {
    return { reason: 'discovery', message };
  }
  const seed = membership.unlistedSeed;
  if (!seed || seed.connection.state === 'unreachable') {
    return undefined;
  }
  const home = membership.homeOf(callerMspId);
  const unlisted = `discovery does not list the seed peer ${seed.connection.endpoint.address}: it may lack an external endpoint`;
  return (seed.mspId ?? home) === home ? { reason: 'seed-not-listed', message: unlisted } : undefined;
}

/** Sends the function's next calls straight to the Gateway, for a cause that only running it shows. */
export function detour(channel: ChannelState, call: Detoured, handover: Handover): void {
  channel.detours.start(functionOf(call), handover);
}

/** Keeps a function with the Gateway for as long as its results are very large. */
export function detourIfLarge({ channels }: ClientState, call: Call, response: Buffer): void {
  const channel =
    response.length - call.proposal.message.length > MAX_RESULT_BYTES && channels.get(call.proposal.channel);
  if (channel) {
    detour(channel, call, { reason: 'too-large', message: 'the last result of this function was over 4 MiB' });
  }
}

/** For a channel whose peers could not be found. */
export function undiscovered(client: ClientState, channel: string, cause: unknown, refusalCode: status): Failed {
  const { error } =
    cause instanceof DiscoveryRefusal
      ? failed(refusalCode, client.expiry ?? cause.describe(channel))
      : { error: toServiceError(cause) };
  return { ok: false, error, handover: { reason: 'discovery', message: client.expiry ?? error.details } };
}

export function outOfReach(peers: readonly ChannelPeer[]): Handover {
  const names = peers.map(({ advertised, label: { address } }) =>
    address === advertised ? address : `${advertised} (dialled at ${address})`,
  );
  return { reason: 'unreachable', message: `these peers cannot be reached from here: ${names.join(', ')}` };
}

/** Why the Gateway might do better than a peer that had this trouble. */
export function reasonIn(trouble: Trouble, address: string): Handover {
  switch (trouble) {
    case 'unreachable':
      return { reason: 'unreachable', message: `peer ${address} cannot be reached from here` };
    case 'too-large':
      return { reason: 'too-large', message: `the reply of peer ${address} is too large for gRPC` };
    case 'behind':
      return { reason: 'no-plan', message: `peer ${address} lacks blocks that the client knows of` };
    case 'turned-away':
      return { reason: 'turned-away', message: `peer ${address} turned the proposal away without running it` };
    default:
      return { reason: 'turned-away', message: `peer ${address} got no response from its chaincode` };
  }
}

/** For a cause that could harm the peers, whoever makes the call. */
export function forAllUsers({ operation, proposal: { chaincode, functionName } }: Call): Detoured {
  return { operation, proposal: { chaincode, functionName } };
}

function functionOf({ operation, proposal }: Detoured): string {
  return `${operation} ${functionKeyOf(proposal)}`;
}
