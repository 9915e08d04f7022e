import type { Outcome } from '../../core/outcome';
import type { EndorsementRequest, Home, Standing } from '../../core/request';
import type { ResolvedPolicy } from '../../policy/policy';
import type { ChannelPeer } from '../channel/channelPeer';
import { ProposalError } from '../transport/proposalError';
import type { Interpret } from './callPeer';
import type { Endorsed, ProposalState } from './proposalState';

/** Where one proposal may go, and whose replies it needs: a request for the loop, in a channel's terms. */
export interface Route extends Pick<EndorsementRequest, 'home' | 'rejectionLimit' | 'exhaustive'> {
  /** The policy to meet, as far as is known before the proposal has run. */
  readonly policy: ResolvedPolicy;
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
 * Others stand in only for peers that could not run it at all, and never where private data may be involved.
 */
export function homeFor({ channel, proposal }: ProposalState, mayBePrivate: boolean): Home {
  const mspId = channel.membership.homeOf(proposal.mspId);
  const confidential = proposal.hasTransientData;
  return confidential || mayBePrivate ? { mspId, confidential } : { mspId, excusedBy: isAbsence };
}

function isAbsence(failure: Error): boolean {
  // The loop's own timeout is the only failure of another class.
  return !(failure instanceof ProposalError) || failure.trouble === 'absent';
}
