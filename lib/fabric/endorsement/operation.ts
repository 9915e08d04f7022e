import type { ChannelState } from '../state/channelState';
import type { ChannelPeer } from '../channel/channelPeer';
import type { Proposal } from '../wire/proposal';
import type { ProposalState } from './proposalState';
import type { JobOutcome } from './strategyStream';
import type { Routing } from '../planning/routing';

/** What an Endorse or Evaluate call is given to do its work with. */
export interface CallContext {
  readonly proposal: Proposal;
  /** The organisations that the caller named, if any. */
  readonly organizations: readonly string[];
  readonly channel: ChannelState;
  readonly start: (routing: Routing) => ProposalState;
  /** Takes the job through the strategy, until its policy is met or no longer can be. */
  readonly run: (job: ProposalState, rejectionLimit?: number) => Promise<JobOutcome>;
}

export interface CallResult {
  readonly response: Buffer;
  readonly used: readonly ChannelPeer[];
}
