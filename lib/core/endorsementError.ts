import type { Answer } from './events';
import type { Peer } from './peer';

/**
 * - `invalid`: the request is malformed, in its policy for instance. Nobody was asked.
 * - `unsatisfiable`: the peers that may be asked can never meet the policy.
 * - `busy`: too many requests were in flight. Nobody was asked.
 * - `rejected`: peers ran the request and refused it.
 * - `disagreement`: replies differ, and no group of equal ones meets the policy.
 * - `unavailable`: too many peers failed or timed out.
 * - `cancelled`: the request's signal was aborted.
 */
export type FailureReason =
  'invalid' | 'unsatisfiable' | 'busy' | 'rejected' | 'disagreement' | 'unavailable' | 'cancelled';

/** What became of one peer that was asked. */
export type PeerStory<V = unknown, P extends Peer = Peer> =
  Answer<V, P> | { readonly type: 'pending'; readonly peer: P };

/** What an {@link EndorsementError} can be given besides its reason and message. */
export interface FailureFacts<V = unknown, P extends Peer = Peer> {
  readonly stories?: readonly PeerStory<V, P>[];
  readonly missingOrganizations?: readonly string[];
  readonly cause?: unknown;
}

/** Why a request was not endorsed. */
export class EndorsementError<V = unknown, P extends Peer = Peer> extends Error {
  override readonly name = 'EndorsementError';
  /** Organisations that the policy names and that lack a usable peer. */
  readonly missingOrganizations: readonly string[];
  readonly #stories: readonly PeerStory<V, P>[];

  constructor(
    readonly reason: FailureReason,
    message: string,
    { stories = [], missingOrganizations = [], cause }: FailureFacts<V, P> = {},
  ) {
    super(message, cause === undefined ? undefined : { cause });
    this.missingOrganizations = missingOrganizations;
    this.#stories = stories;
  }

  /** One entry for each peer asked. A getter, so that logging the error does not print the replies. */
  get stories(): readonly PeerStory<V, P>[] {
    return this.#stories;
  }
}
