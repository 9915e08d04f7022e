import { asyncScheduler, Observable, type OperatorFunction, type SchedulerLike, type Subscription } from 'rxjs';
import { Call } from './call';
import type { CallEvent } from './events';
import type { Peer } from './peer';
import { PeerError } from './peerError';
import type { Selection } from './selection';
import { MAX_TIMER_MS } from './timers';
import type { Reply, Transport } from './transport';

/** As long as Fabric's sample configuration lets its Gateway wait for an endorser. */
const DEFAULT_TIMEOUT_MS = 30_000;

export interface ReplicateOptions<T, V> {
  readonly transport: Transport<T, V>;
  /** How long one call may take. This is what bounds the state held for a peer that never answers. Defaults to 30 s. */
  readonly timeoutMs?: number;
  /** Defaults to `asyncScheduler`. */
  readonly scheduler?: SchedulerLike;
}

/** The calls of one selection. They start together, so one timer serves them all. */
interface Batch<T, V> {
  readonly calls: readonly Call<T, V>[];
  readonly timer: Subscription;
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
  const { transport, timeoutMs = DEFAULT_TIMEOUT_MS, scheduler = asyncScheduler } = options;
  checkTimeout(timeoutMs);

  return (selections$) =>
    new Observable((subscriber) => {
      const inFlight = new Set<Batch<T, V>>();
      const backlog: Selection<T>[] = [];
      let sending = false;
      let sourceDone = false;

      function completeIfIdle(): void {
        if (sourceDone && !sending && inFlight.size === 0) {
          subscriber.complete();
        }
      }

      function send(selection: Selection<T>): void {
        const { id, request, chosen } = selection;
        subscriber.next({ type: 'asked', id, selection });
        if (chosen.length === 0 || subscriber.closed) {
          return;
        }
        const sentAt = scheduler.now();
        let unanswered = chosen.length;
        const report = (peer: Peer, result: Reply<V> | PeerError): void => {
          if (--unanswered === 0) {
            batch.timer.unsubscribe();
            inFlight.delete(batch);
          }
          const delayMs = Math.max(0, scheduler.now() - sentAt);
          subscriber.next(
            result instanceof PeerError
              ? { type: 'failed', id, peer, delayMs, error: result }
              : { type: 'replied', id, peer, delayMs, reply: result },
          );
          completeIfIdle();
        };
        const calls = chosen.map((peer) => new Call<T, V>(peer, report));
        const timer = scheduler.schedule(() => calls.forEach((call) => call.timeOut(timeoutMs)), timeoutMs);
        const batch = { calls, timer };
        inFlight.add(batch);
        for (const call of calls) {
          call.start(transport, request);
        }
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

      subscriber.add(() => {
        for (const { calls, timer } of inFlight) {
          timer.unsubscribe();
          calls.forEach((call) => call.abandon());
        }
        inFlight.clear();
      });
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

export function checkTimeout(timeoutMs: number | undefined): void {
  if (timeoutMs !== undefined && !(timeoutMs > 0 && timeoutMs <= MAX_TIMER_MS)) {
    throw new RangeError(`timeoutMs must be above 0 and at most ${MAX_TIMER_MS}, not ${timeoutMs}`);
  }
}
