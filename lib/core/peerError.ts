import { messageOf } from './messageOf';

/**
 * - `fault`: the peer is broken or out of reach. Another takes its place.
 * - `timeout`: it did not answer in time. Another takes its place.
 * - `overloaded`: it turned the call away. Another is asked only if the policy needs one, so spares are shed first.
 * - `rejected`: it works, and refuses this request. Other peers will probably do the same.
 */
export type PeerErrorKind = 'fault' | 'timeout' | 'overloaded' | 'rejected';

/** Why one peer gave no endorsement. */
export class PeerError extends Error {
  override readonly name = 'PeerError';

  constructor(
    readonly kind: PeerErrorKind,
    message: string,
    options?: { readonly cause?: unknown },
  ) {
    super(message, options);
  }
}

export function toPeerError(cause: unknown): PeerError {
  if (cause instanceof PeerError) {
    return cause;
  }
  return new PeerError('fault', messageOf(cause), { cause });
}
