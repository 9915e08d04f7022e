import type { Channel } from '../channel/channel';
import type { Member } from '../channel/member';
import type { Proposal } from '../wire/proposal';
import type { Job } from './job';
import type { JobOutcome } from './lane';
import type { Routing } from './routing';

/** What an Endorse or Evaluate call is given to do its work with. */
export interface CallContext {
  readonly proposal: Proposal;
  /** The organisations that the caller named, if any. */
  readonly organizations: readonly string[];
  readonly channel: Channel;
  readonly start: (routing: Routing) => Job;
  /** Takes the job through the strategy, until its policy is met or no longer can be. */
  readonly run: (job: Job, rejectionLimit?: number) => Promise<JobOutcome>;
}

export interface CallResult {
  readonly response: Buffer;
  readonly used: readonly Member[];
}
