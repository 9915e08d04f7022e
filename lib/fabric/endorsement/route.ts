import { status } from '@grpc/grpc-js';
import type { Outcome } from '../../core/outcome';
import type { EndorsementRequest, Home, Standing } from '../../core/request';
import type { ResolvedPolicy } from '../../policy/policy';
import type { ChannelPeer } from '../channel/channelPeer';
import { ProposalError } from '../transport/proposalError';
import { Impasse } from '../handover';
import { detailsIn, isServiceError, StatusError } from '../wire/statusError';
import type { Interpret } from './callPeer';
import { noPlan } from './impasses';
import type { Endorsed, ProposalState } from './proposalState';

/** Where one proposal may go, and whose replies it needs: a request for the loop, in a channel's terms. */
export interface Route extends Pick<EndorsementRequest, 'home' | 'rejectionLimit' | 'exhaustive'> {
  /** The policy to meet, as far as is known before the proposal has run. */
  readonly policy: ResolvedPolicy;
  /** What of it the Gateway would have to meet too, where that is less. */
  readonly leastPolicy?: ResolvedPolicy | undefined;
  /** Whether the peer may see the proposal at all. */
  readonly permits: (peer: ChannelPeer) => boolean;
  /** The best standing that the peer can have. Its health may give it a worse one. */
  readonly standing?: (peer: ChannelPeer) => Standing;
  readonly interpret?: Interpret;
}

/** What an Endorse or Evaluate call is given to do its work with. */
export interface CallContext {
  readonly state: ProposalState;
  /** The organisations that the caller named, if any. */
  readonly organizations: readonly string[];
  /** Takes the proposal through the strategy, until its policy is met or no longer can be. */
  readonly send: (route: Route) => Promise<Outcome<unknown, Endorsed>>;
}

export interface CallResult {
  readonly response: Buffer;
  readonly used: readonly ChannelPeer[];
}

/**
 * The home organisation takes part in every result, because chaincode relies on the Gateway running it there first.
 * Others decide without it only if its peers could not run it at all, and never where private data may be involved.
 */
export function homeFor({ channel, proposal }: ProposalState, mayBePrivate: boolean): Home | undefined {
  const mspId = channel.membership.homeOf(proposal.mspId);
  const confidential = proposal.hasTransientData;
  const { home: rule } = channel.settings;
  if (rule === 'ignored' && !confidential) {
    return undefined;
  }
  return confidential || mayBePrivate || rule === 'required'
    ? { mspId, confidential }
    : { mspId, excusedBy: couldNotRun };
}

/** Where home has no peer with the chaincode, the Gateway knows what to do, unless the user insists on home. */
export function requireHome(
  { channel, proposal }: ProposalState,
  home: Home | undefined,
  able: readonly ChannelPeer[],
  sentence: string,
): void {
  if (home && !home.excusedBy && !able.some(({ mspId }) => mspId === home.mspId)) {
    const impasse = noPlan(
      status.FAILED_PRECONDITION,
      sentence,
      `no peer of ${home.mspId} is known to have chaincode ${proposal.chaincode}`,
    );
    throw channel.settings.home === 'required' ? new StatusError(impasse.code, impasse.details) : impasse;
  }
}

/** Where no peer of home has the chaincode, the Gateway takes another for home. So it may succeed where the others failed. */
export function unlessHomeless(error: Error, home: Home | undefined, able: readonly ChannelPeer[]): Error {
  if (!home?.excusedBy || able.some(({ mspId }) => mspId === home.mspId) || !isServiceError(error)) {
    return error;
  }
  const handover = { reason: 'no-plan', message: `no peer of ${home.mspId} is known to have the chaincode` } as const;
  return new Impasse(handover, error.code, error.details, detailsIn(error));
}

export function couldNotRun(failure: Error): boolean {
  // The loop's own timeout is the only failure of another class.
  return !(failure instanceof ProposalError) || failure.trouble === 'unreachable' || failure.trouble === 'down';
}

/** Where the user prefers some peers, the rest stand by. Home is not passed over for another organisation's sake. */
export function preferenceAmong(
  peers: readonly ChannelPeer[],
  home: Home | undefined,
): (peer: ChannelPeer) => Standing {
  const preferred = peers.filter(({ isPreferred }) => isPreferred);
  const isHomeLeftOut = !preferred.some(({ mspId }) => mspId === home?.mspId);
  return (peer) =>
    preferred.length === 0 || peer.isPreferred || (isHomeLeftOut && peer.mspId === home?.mspId)
      ? 'preferred'
      : 'standby';
}
