import { asyncScheduler, Observable, type OperatorFunction, type SchedulerLike } from 'rxjs';
import { Batch, type Line } from './internal/batch';
import type { Answer, CallEvent } from '../core/events';
import { Ring } from './internal/ring';
import type { Selection } from '../core/selection';
import { MAX_TIMER_MS } from '../core/timers';
import type { Transport } from '../core/transport';

/** As long as Fabric's sample configuration lets its Gateway wait for an endorser. */
const DEFAULT_TIMEOUT_MS = 30_000;

export interface ReplicateOptions<T = unknown, V = unknown> {
  readonly transport: Transport<T, V>;
  /** How long one call may take. This is what bounds the state held for a peer that never answers. Defaults to 30 s. */
  readonly timeoutMs?: number;
  /** Defaults to `asyncScheduler`. */
  readonly scheduler?: SchedulerLike;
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
  checkCalling(options);

  return (selections$) =>
    new Observable((subscriber) => {
      const line: Line<T, V> = { transport, scheduler, timeoutMs, onAnswer };
      const inFlight = new Ring<Batch<T, V>>();
      const backlog: Selection<T>[] = [];
      let sending = false;
      let sourceDone = false;

      function completeIfIdle(): void {
        if (sourceDone && !sending && inFlight.isEmpty) {
          subscriber.complete();
        }
      }

      function onAnswer(answer: Answer<V>): void {
        subscriber.next(answer);
        completeIfIdle();
      }

      function send(selection: Selection<T>): void {
        subscriber.next({ type: 'asked', id: selection.id, selection });
        if (selection.chosen.length > 0 && !subscriber.closed) {
          const batch = new Batch(line, selection);
          inFlight.take(batch);
          batch.start();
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

      subscriber.add(() => inFlight.toArray().forEach((batch) => batch.abandon()));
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

export function checkCalling<T, V>({ transport, timeoutMs }: ReplicateOptions<T, V>): void {
  if (typeof transport !== 'function') {
    throw new TypeError('transport must be a function: (peer, request) => Observable<Reply>');
  }
  if (timeoutMs !== undefined && !(timeoutMs > 0 && timeoutMs <= MAX_TIMER_MS)) {
    throw new RangeError(`timeoutMs must be above 0 and at most ${MAX_TIMER_MS}, not ${timeoutMs}`);
  }
}
