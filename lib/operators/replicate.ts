import { asyncScheduler, Observable, type OperatorFunction, type SchedulerLike } from 'rxjs';
import type { Answer, CallEvent } from '../core/events';
import type { Peer } from '../core/peer';
import { PeerError } from '../core/peerError';
import { asGiven } from '../core/plainPeer';
import type { Selection } from '../core/selection';
import { checkTimeout, DEFAULT_TIMEOUT_MS } from '../core/timers';
import type { InformedTransport, Reply, RequestView, Transport } from '../core/transport';
import { Call, type Report } from './internal/call';

const CANCELLED = new PeerError('timeout', 'The call was cancelled, since its request had ended');

/** How {@link replicate} calls peers. */
export interface ReplicateOptions<T = unknown, V = unknown> {
  /** Sends one request to one peer. */
  readonly transport: Transport<T, V>;
  /**
   * How long one call may take, unless its request has a `timeoutMs`. This is what bounds the state held for a peer
   * that never answers. Defaults to 30 s.
   */
  readonly timeoutMs?: number;
  /** Defaults to `asyncScheduler`. */
  readonly scheduler?: SchedulerLike;
  /** @internal */
  readonly viewOf?: (id: number) => RequestView;
  /** @internal The id of each request whose calls are to be cancelled. */
  readonly cancel$?: Observable<number> | undefined;
}

/**
 * Calls the chosen peers of each selection. Emits `asked`, then one `replied` or `failed` for each peer as its call
 * ends. A peer's failure is an event and never an error of the stream, which completes once its source has and every
 * call has ended.
 *
 * @example
 * selections$.pipe(replicate({ transport, timeoutMs: 2000 }), quorum());
 *
 * @throws RangeError if `timeoutMs` is not a positive, finite time.
 * @see {@link quorum}
 */
export function replicate<T, V>(options: ReplicateOptions<T, V>): OperatorFunction<Selection<T>, CallEvent<T, V>> {
  const transport: InformedTransport<T, V> = options.transport;
  const { scheduler = asyncScheduler, viewOf, cancel$ } = options;
  checkCalling(options);

  return (selections$) =>
    new Observable((subscriber) => {
      /** How to abandon the calls of each selection, by its number. */
      const inFlight = new Map<number, () => void>();
      /** Each open request's calls, where they may be cancelled. */
      const callsOf = new Map<number, Call<V>[]>();
      let sent = 0;
      const backlog: Selection<T>[] = [];
      let sending = false;
      let sourceDone = false;

      function completeIfIdle(): void {
        if (sourceDone && !sending && inFlight.size === 0) {
          subscriber.complete();
        }
      }

      function send(selection: Selection<T>): void {
        subscriber.next({ type: 'asked', id: selection.id, selection });
        if (selection.chosen.length > 0 && !subscriber.closed) {
          callAll(selection, sent++);
        }
      }

      /** The calls start together, so one timer serves them all. */
      function callAll({ id, request, chosen }: Selection<T>, number: number): void {
        const timeoutMs = request.timeoutMs ?? options.timeoutMs ?? DEFAULT_TIMEOUT_MS;
        const sentAt = scheduler.now();
        let unanswered = chosen.length;
        const report: Report<V> = (peer, result) => {
          if (--unanswered === 0) {
            timer.unsubscribe();
            inFlight.delete(number);
          }
          const delayMs = Math.max(0, scheduler.now() - sentAt);
          subscriber.next(answerOf(id, peer, delayMs, result));
          completeIfIdle();
        };
        const calls = chosen.map((peer) => new Call(peer, report));
        const timer = scheduler.schedule(() => {
          calls.forEach((call) => call.error(new PeerError('timeout', `No reply within ${timeoutMs} ms`)));
        }, timeoutMs);
        inFlight.set(number, () => {
          timer.unsubscribe();
          calls.forEach((call) => call.abandon());
        });
        const view = viewOf?.(id);
        if (cancel$ && view?.isSettled()) {
          calls.forEach(cancel);
        } else if (cancel$) {
          callsOf.set(id, [...(callsOf.get(id) ?? []), ...calls]);
        }
        const sendTo = (peer: Peer): Observable<Reply<V>> => transport(asGiven(peer), request, view);
        calls.forEach((call) => call.start(sendTo));
      }

      // A synchronous answer can bring the next selection at once; queueing it keeps the stack shallow.
      function enqueue(selection: Selection<T>): void {
        if (sending) {
          backlog.push(selection);
          return;
        }
        sending = true;
        for (let next: Selection<T> | undefined = selection; next; next = backlog.shift()) {
          send(next);
        }
        sending = false;
        completeIfIdle();
      }

      subscriber.add(() => inFlight.forEach((abandon) => abandon()));
      subscriber.add(
        cancel$?.subscribe((id) => {
          callsOf.get(id)?.forEach(cancel);
          callsOf.delete(id);
        }),
      );
      return selections$.subscribe({
        next: enqueue,
        error: (cause: unknown) => subscriber.error(cause),
        complete: () => {
          sourceDone = true;
          completeIfIdle();
        },
      });
    });
}

function cancel<V>(call: Call<V>): void {
  call.error(CANCELLED);
}

function answerOf<V>(id: number, peer: Peer, delayMs: number, result: Reply<V> | PeerError): Answer<V> {
  if (!(result instanceof PeerError)) {
    return { type: 'replied', id, peer, delayMs, reply: result };
  }
  const failed = { type: 'failed', id, peer, delayMs, error: result } as const;
  return result === CANCELLED ? { ...failed, cancelled: true } : failed;
}

export function checkCalling<T, V>({ transport, timeoutMs }: ReplicateOptions<T, V>): void {
  if (typeof transport !== 'function') {
    throw new TypeError('transport must be a function: (peer, request) => Observable<Reply>');
  }
  checkTimeout('timeoutMs', timeoutMs);
}
