import { status } from '@grpc/grpc-js';
import type { EndorsementError } from '../../core/endorsementError';
import type { EndorsementRequest, Home, Standing } from '../../core/request';
import type { ResolvedPolicy } from '../../policy/policy';
import type { ChannelPeer } from '../channel/channelPeer';
import { type Failed, noPlan } from '../gateway/result';
import type { GatewayPeer } from '../state/clientState';
import { hasTrouble } from '../transport/proposalError';
import type { Interpret } from './callPeer';
import type { Endorsed, ProposalState } from './proposalState';

/** Where one proposal may go, and whose replies it needs: a request for the loop, in a channel's terms. */
export interface Route extends Pick<EndorsementRequest, 'home' | 'rejectionLimit' | 'exhaustive'> {
  /** The policy to meet, as far as is known before the proposal has run. */
  readonly policy: ResolvedPolicy;
  /** The part of that policy which the Gateway would have to meet, if it is not the whole. */
  readonly leastPolicy?: ResolvedPolicy | undefined;
  /** Whether the peer may see the proposal at all. */
  readonly permits: (peer: ChannelPeer) => boolean;
  readonly standing: (peer: ChannelPeer) => Standing;
  readonly interpret?: Interpret | undefined;
  /** The one organisation that the Gateway may ask if it gets the call. */
  readonly keepTo?: string | undefined;
  /** Puts a failure into the Gateway's code and words. */
  readonly explain: (error: EndorsementError<Endorsed>) => Failed;
}

/** What an Endorse or Evaluate call is given to do its work with. */
export interface CallContext {
  readonly state: ProposalState;
  /** The organisations that the caller named, if any. */
  readonly organizations: readonly string[];
  /** Whether the Gateway of a peer that passes the test could take the call now. */
  readonly giveWay: (test?: (peer: GatewayPeer) => boolean) => boolean;
  /** Takes the proposal through the strategy, until its policy is met or no longer can be. */
  readonly send: (route: Route) => Promise<Endorsed[] | Failed>;
}

/**
 * The home organisation takes part in every result, because chaincode relies on the Gateway running it there first.
 * Others decide without it only if none of its peers can be reached, and never where private data may be involved.
 */
export function homeFor(context: CallContext, able: readonly ChannelPeer[], mayBePrivate: boolean): Home | undefined {
  const { channel, proposal, homeMspId: mspId } = context.state;
  const confidential = proposal.hasTransientData;
  const { home: rule } = channel.settings;
  if (rule === 'ignored' && !confidential) {
    return undefined;
  }
  // A peer of home may lack the chaincode, or be behind an ingress, while its Gateway knows more of home than we do.
  const isAble = ({ connection }: GatewayPeer): boolean => able.some((peer) => peer.connection === connection);
  const hasWayHome = (): boolean =>
    context.giveWay((peer) => (peer.mspId ?? mspId) === mspId && (peer.link === 'ready' || !isAble(peer)));
  const isHomeless = !able.some((peer) => peer.mspId === mspId);
  return confidential || mayBePrivate || rule === 'required' || (isHomeless && hasWayHome())
    ? { mspId, confidential }
    : { mspId, excusedBy: (failure) => hasTrouble(failure, 'unreachable') && !hasWayHome() };
}

/** Where home is needed and has no peer with the chaincode, the Gateway knows what to do, unless the user insists on home. */
export function missingHome(
  { channel, proposal }: ProposalState,
  home: Home | undefined,
  able: readonly ChannelPeer[],
  sentence: string,
): Failed | undefined {
  if (!home || home.excusedBy || able.some(({ mspId }) => mspId === home.mspId)) {
    return undefined;
  }
  const explanation = `no peer of ${home.mspId} is known to have chaincode ${proposal.chaincode}`;
  const failure = noPlan(status.FAILED_PRECONDITION, sentence, explanation);
  return channel.settings.home === 'required' ? { ...failure, handover: undefined } : failure;
}
