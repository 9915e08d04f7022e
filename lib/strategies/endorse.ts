import type { Observable, OperatorFunction } from 'rxjs';
import { endorse as endorseWithStrategy, type EndorseOptions } from '../operators/endorse';
import type { CallEvent } from '../core/events';
import type { Outcome } from '../core/outcome';
import type { Peer } from '../core/peer';
import type { NotInferred, PlainPeer } from '../core/plainPeer';
import type { EndorsementRequest } from '../core/request';
import type { Strategy } from '../core/strategy';
import type { Reply } from '../core/transport';
import { defaultStrategy } from './named';

/** The options of `endorse` for peers of a type of your own, which the transport, the strategy and the outcomes keep. */
export interface OwnPeerOptions<T, V, P extends PlainPeer> extends Omit<
  EndorseOptions<T, V>,
  'peers' | 'transport' | 'strategy' | 'observer'
> {
  /** The peers, or an Observable of the whole list as peers join and leave. Each needs only an `id`. */
  readonly peers: readonly P[] | Observable<readonly P[]>;
  /** Sends one request to one peer, as a `Transport` does. */
  readonly transport: (peer: P, request: EndorsementRequest<T>) => Observable<Reply<V>>;
  /** Defaults to `defaultStrategy`. */
  readonly strategy?: Strategy<NotInferred<P> & Peer>;
  /** Hears of every call and every answer, the late ones too. */
  readonly observer?: {
    /** Takes each event as it happens. If it throws, the stream fails. */
    next(event: CallEvent<T, V, NotInferred<P> & Peer>): void;
  };
}

/**
 * Gets each request endorsed: lets the strategy select peers, calls them, and emits one outcome as soon as the policy
 * is met or no longer can be. Every answer is fed back to the strategy, the late ones too, unless `cancelLosers` ends
 * their calls.
 *
 * A failed request is an outcome, never an error of the stream. Outcomes come in the order they are reached. The
 * stream completes when its source has and every request has its outcome; that, like unsubscribing, abandons the calls
 * still running. Each subscription learns for itself.
 *
 * @example
 * of({ payload: 'transfer' })
 *   .pipe(endorse({ peers, policy: "OR('A.peer', 'B.peer')", transport }))
 *   .subscribe((outcome) => console.log(outcome.ok ? outcome.endorsements : outcome.error.message));
 *
 * @throws if an option is missing or out of range, or `policy` is text that does not parse.
 * @see {@link prepare}, {@link replicate} and {@link quorum}, of which it is made.
 */
export function endorse<T, V, P extends PlainPeer>(
  options: OwnPeerOptions<T, V, P>,
): OperatorFunction<EndorsementRequest<T>, Outcome<T, V, P & Peer>>;
export function endorse<T, V>(options: EndorseOptions<T, V>): OperatorFunction<EndorsementRequest<T>, Outcome<T, V>>;
export function endorse<T, V>(options: EndorseOptions<T, V>): OperatorFunction<EndorsementRequest<T>, Outcome<T, V>> {
  return endorseWithStrategy({ ...options, strategy: options.strategy ?? defaultStrategy });
}
