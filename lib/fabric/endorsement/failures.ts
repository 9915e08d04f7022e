import type { EndorsementError } from '../../core/endorsementError';
import { asMember, type ChannelPeer } from '../channel/channelPeer';
import { type ProposalError, toProposalError } from '../transport/proposalError';
import type { ErrorDetail } from '../wire/statusError';
import type { Endorsed } from './proposalState';

export interface PeerFailure {
  readonly member: ChannelPeer;
  readonly error: ProposalError;
}

export function failuresIn({ stories }: EndorsementError<Endorsed>): PeerFailure[] {
  return stories.flatMap((story) =>
    story.type === 'failed' ? [{ member: asMember(story.peer), error: toProposalError(story.error) }] : [],
  );
}

export function detailsOf(failures: readonly PeerFailure[]): ErrorDetail[] {
  return failures.map(({ member, error }) => detailOf(member, error.message));
}

export function detailOf({ label: { address, mspId } }: ChannelPeer, message: string): ErrorDetail {
  return { address, mspId, message };
}
