import {
  asyncScheduler,
  filter,
  isObservable,
  type MonoTypeOperatorFunction,
  Observable,
  type OperatorFunction,
  tap,
} from 'rxjs';
import { EndorsementError } from './endorsementError';
import type { Answer, CallEvent } from './events';
import { Feed } from './feed';
import { OpenRequests } from './openRequests';
import type { Outcome } from './outcome';
import type { Peer } from './peer';
import { checkNetwork, type NetworkOptions, prepare } from './prepare';
import { quorum } from './quorum';
import { checkTimeout, replicate, type ReplicateOptions } from './replicate';
import type { EndorsementRequest } from './request';
import type { Selection } from './selection';
import type { Random, Strategy } from './strategy';

export interface EndorseOptions<T = unknown, V = unknown> extends NetworkOptions, ReplicateOptions<T, V> {
  readonly strategy: Strategy;
  /** Defaults to `Math.random`. */
  readonly random?: Random;
  /** A request that arrives while this many await their outcome fails as `busy`. Defaults to no limit. */
  readonly maxInFlight?: number;
  /** This process's own time for one call, which a spare must win back. Defaults to 0. */
  readonly callCostMs?: number;
  /** Hears of every call and every answer, the late ones too. */
  readonly observer?: { next(event: CallEvent<T, V>): void };
}

/**
 * Gets each request endorsed: lets the strategy select peers, calls them, and emits one outcome as soon as the policy
 * is met or no longer can be. Every answer is fed back to the strategy, the late ones too.
 *
 * A failed request is an outcome, never an error of the stream. Outcomes come in the order they are reached. The
 * stream completes when its source has and every request has its outcome; that, like unsubscribing, abandons the calls
 * still running. Each subscription learns for itself.
 *
 * @example
 * of({ payload: 'transfer' })
 *   .pipe(endorse({ peers, policy: "OR('A.peer', 'B.peer')", strategy: open, transport }))
 *   .subscribe((outcome) => console.log(outcome.ok ? outcome.endorsements : outcome.error.message));
 *
 * @throws if an option is out of range, or `policy` is text that does not parse.
 * @see {@link prepare}, {@link replicate} and {@link quorum}, of which it is made.
 */
export function endorse<T, V>(options: EndorseOptions<T, V>): OperatorFunction<EndorsementRequest<T>, Outcome<T, V>> {
  const {
    peers,
    strategy,
    observer,
    callCostMs = 0,
    maxInFlight = Infinity,
    scheduler = asyncScheduler,
    random = Math.random,
  } = options;
  checkNetwork(options);
  checkTimeout(options.timeoutMs);
  if (!(maxInFlight >= 1)) {
    throw new RangeError(`maxInFlight must be at least 1, not ${maxInFlight}`);
  }
  if (!(callCostMs >= 0)) {
    throw new RangeError(`callCostMs must be at least 0, not ${callCostMs}`);
  }

  return (requests$) =>
    new Observable((subscriber) => {
      const toSend$ = new Feed<Selection<T>>();
      const asked$ = new Feed<Selection>();
      const replies$ = new Feed<Answer>();
      const outcomes$ = new Feed<Outcome>();
      const open = new OpenRequests();
      const error = (cause: unknown): void => subscriber.error(cause);
      let currentPeers: readonly Peer[] = isObservable(peers) ? [] : peers;
      let delivering = 0;
      let strategyDone = false;

      function completeIfSettled(): void {
        if (strategyDone && open.size === 0 && delivering === 0) {
          subscriber.complete();
        }
      }

      function hasRoom({ id, request }: Selection<T>): boolean {
        if (open.size < maxInFlight) {
          open.open(id);
          return true;
        }
        const busy = new EndorsementError<V>('busy', `Too many requests in flight: the limit is ${maxInFlight}`);
        subscriber.next({ ok: false, id, request, latencyMs: 0, asked: 0, error: busy });
        return false;
      }

      function send(selection: Selection<T>): void {
        const admitted = open.admit(selection);
        if (admitted) {
          toSend$.next(admitted);
        }
      }

      function feedBack(event: CallEvent<T, V>): void {
        if (event.type === 'asked') {
          asked$.next(event.selection);
        } else {
          replies$.next(event);
        }
        observer?.next(event);
      }

      function deliver(outcome: Outcome<T, V>): void {
        delivering++;
        open.close(outcome.id);
        outcomes$.next(outcome);
        subscriber.next(outcome);
        delivering--;
        completeIfSettled();
      }

      subscriber.add(
        toSend$
          .pipe(
            replicate(options),
            tap(feedBack),
            quorum({ askMore: send, currentPeers: () => currentPeers, scheduler }),
          )
          .subscribe({ next: deliver, error }),
      );

      // A strategy never reads the payload, and hands back the selections it was given.
      const select = strategy({
        asked$,
        replies$,
        outcomes$,
        scheduler,
        random,
        callCostMs,
      }) as unknown as MonoTypeOperatorFunction<Selection<T>>;
      const watchedPeers = isObservable(peers) ? peers.pipe(tap((latest) => (currentPeers = latest))) : peers;
      return requests$
        .pipe(
          prepare({ ...options, peers: watchedPeers, onRefused: (failure) => subscriber.next(failure) }),
          filter(hasRoom),
          select,
        )
        .subscribe({
          next: send,
          error,
          complete: () => {
            strategyDone = true;
            open.closeUnasked();
            completeIfSettled();
          },
        });
    });
}
