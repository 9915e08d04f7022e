import {
  asyncScheduler,
  filter,
  isObservable,
  type MonoTypeOperatorFunction,
  Observable,
  type OperatorFunction,
  Subject,
  tap,
} from 'rxjs';
import type { Answer, CallEvent } from '../core/events';
import { eventAsGiven, outcomeAsGiven } from './internal/givenPeers';
import { type LoopContext, OpenRequests } from './internal/openRequests';
import type { Outcome } from '../core/outcome';
import type { Peer } from '../core/peer';
import { withOrganizations } from '../core/plainPeer';
import { checkNetwork, type NetworkOptions, prepare } from './prepare';
import { quorum } from './quorum';
import { checkCalling, replicate, type ReplicateOptions } from './replicate';
import type { EndorsementRequest } from '../core/request';
import type { Selection } from '../core/selection';
import type { Random, Strategy } from '../core/strategy';

const NOT_A_STRATEGY = "strategy must be a function of a context, such as open, adaptive() or strategyNamed('rnd-2')";

/** What `endorse` takes. Only `peers` and `transport` are required. */
export interface EndorseOptions<T = unknown, V = unknown> extends NetworkOptions, ReplicateOptions<T, V> {
  /** Defaults to `defaultStrategy`. */
  readonly strategy?: Strategy;
  /** Defaults to `Math.random`. */
  readonly random?: Random;
  /** A request that arrives while this many await their outcome fails as `busy`. Defaults to no limit. */
  readonly maxInFlight?: number;
  /**
   * Unsubscribes from a request's calls that are still running when it has its outcome, or is aborted. Set it for servers
   * that can drop a call. Defaults to `false`: a Fabric peer runs a proposal to the end anyway, and a late reply tells the
   * strategy how fast its peer is.
   */
  readonly cancelLosers?: boolean | undefined;
  /** This process's own time for one call, which a spare must win back. Defaults to 0. */
  readonly callCostMs?: number;
  /** Whether this process has no processor time to spare, and so none for spares. */
  readonly isSaturated?: () => boolean;
  /** How many transactions a second all clients of these peers make together, or `undefined` while that is not known. */
  readonly channelRate?: (() => number | undefined) | undefined;
  /** How many clients like this one share the peers. Without it or `channelRate`, a small deployment is assumed. */
  readonly clients?: number | undefined;
  /** Hears of each hedge that is due, and that the strategy's budget holds back. */
  readonly onHedgeHeld?: (request: EndorsementRequest<T>) => void;
  /** Hears of every call and every answer, the late ones too. */
  readonly observer?: {
    /** Takes each event as it happens. If it throws, the stream fails. */
    next(event: CallEvent<T, V>): void;
  };
}

/** The loop behind the public `endorse`, which adds the default strategy: operators know of no strategy. */
export function endorse<T, V>(
  options: EndorseOptions<T, V> & { readonly strategy: Strategy },
): OperatorFunction<EndorsementRequest<T>, Outcome<T, V>> {
  const {
    peers,
    strategy,
    observer,
    isSaturated,
    channelRate,
    clients,
    callCostMs = 0,
    maxInFlight = Infinity,
    scheduler = asyncScheduler,
    random = Math.random,
  } = options;
  checkNetwork(options);
  checkCalling(options);
  if (typeof strategy !== 'function') {
    throw new TypeError(NOT_A_STRATEGY);
  }
  if (!(maxInFlight >= 1)) {
    throw new RangeError(`maxInFlight must be at least 1, not ${maxInFlight}`);
  }
  if (!(callCostMs >= 0)) {
    throw new RangeError(`callCostMs must be at least 0, not ${callCostMs}`);
  }
  if (clients !== undefined && !(clients >= 1 && clients < Infinity)) {
    throw new RangeError(`clients must be a number of at least 1, not ${clients}`);
  }

  return (requests$) =>
    new Observable((subscriber) => {
      const toSend$ = new Subject<Selection<T>>();
      const asked$ = new Subject<Selection>();
      const replies$ = new Subject<Answer>();
      const outcomes$ = new Subject<Outcome>();
      const settled$ = new Subject<number>();
      const error = (cause: unknown): void => subscriber.error(cause);
      let latestPeers: readonly Peer[] = isObservable(peers) ? [] : withOrganizations(peers);
      const currentPeers = (): readonly Peer[] => latestPeers;
      const open = new OpenRequests<T, V>(maxInFlight, currentPeers);
      let delivering = 0;
      let strategyDone = false;

      function completeIfSettled(): void {
        if (strategyDone && open.size === 0 && delivering === 0) {
          subscriber.complete();
        }
      }

      /** `prepare` lets go at the last request, while hedges and top-ups need the peers until the last outcome. */
      function watch(peers$: Observable<readonly Peer[]>): Observable<readonly Peer[]> {
        return new Observable((follower) => {
          const next = (latest: readonly Peer[]): void => follower.next((latestPeers = withOrganizations(latest)));
          subscriber.add(peers$.subscribe({ next, error, complete: () => follower.complete() }));
        });
      }

      function hasRoom({ id, request }: Selection<T>): boolean {
        const refusal = open.open(id);
        if (refusal) {
          subscriber.next({ ok: false, id, request, latencyMs: 0, asked: 0, error: refusal });
        }
        return !refusal;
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
        observer?.next(eventAsGiven(event));
      }

      function deliver(outcome: Outcome<T, V>): void {
        delivering++;
        open.close(outcome.id);
        outcomes$.next(outcome);
        settled$.next(outcome.id);
        subscriber.next(outcomeAsGiven(outcome));
        delivering--;
        completeIfSettled();
      }

      subscriber.add(
        toSend$
          .pipe(
            replicate({
              ...options,
              viewOf: (id) => open.viewOf(id),
              cancel$: options.cancelLosers ? settled$ : undefined,
            }),
            tap(feedBack),
            quorum({
              askMore: (more) => toSend$.next(more),
              progressOf: (id) => open.progressOf(id),
              scheduler,
            }),
          )
          .subscribe({ next: deliver, error }),
      );

      const context: LoopContext = {
        asked$,
        replies$,
        outcomes$,
        scheduler,
        random,
        callCostMs,
        isSaturated,
        channelRate,
        clients,
        onHedgeHeld: ({ request }) => options.onHedgeHeld?.(request as EndorsementRequest<T>),
        currentPeers,
        progressOf: ({ id }) => open.progressOf(id),
      };
      // A strategy never reads the payload, and hands back the selections it was given.
      const select = strategy(context) as unknown as MonoTypeOperatorFunction<Selection<T>>;
      const selections$ = requests$.pipe(
        prepare({
          ...options,
          peers: isObservable(peers) ? watch(peers) : peers,
          maxWaiting: maxInFlight,
          onRefused: (failure) => subscriber.next(failure),
        }),
        filter(hasRoom),
        select,
      );
      if (!isObservable(selections$)) {
        throw new TypeError(NOT_A_STRATEGY);
      }
      return selections$.subscribe({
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
