import { asyncScheduler, Observable, type OperatorFunction, type SchedulerLike, type Unsubscribable } from 'rxjs';
import { onAbort } from '../core/onAbort';
import { EndorsementError } from '../core/endorsementError';
import type { Answer, CallEvent, Replied } from '../core/events';
import { explainFailure, storiesOf } from './internal/explainFailure';
import type { Outcome } from '../core/outcome';
import type { Peer } from '../core/peer';
import type { Selection } from '../core/selection';
import { nextStep, type Trigger } from './internal/nextStep';
import { RequestProgress } from './internal/requestProgress';

/** What {@link quorum} takes. */
export interface QuorumOptions<T = unknown> {
  /** Takes each top-up, to be fed to `replicate`. Without it, a request must make do with the peers first asked. */
  readonly askMore?: (selection: Selection<T>) => void;
  /** The peers known now, for top-ups. Defaults to the selection's candidates. */
  readonly currentPeers?: () => readonly Peer[];
  /** Defaults to `asyncScheduler`. */
  readonly scheduler?: SchedulerLike;
  /** @internal */
  readonly progressOf?: (id: number) => RequestProgress<T> | undefined;
}

/**
 * Collects the replies to each request, and emits its one outcome the moment that replies which agree meet its
 * policy, or that they no longer can. Later events for that request are ignored.
 *
 * It calls `askMore` at once when a peer fails or times out, and whenever the replies in hand and the calls still
 * pending would fall short.
 *
 * @example
 * const topUps$ = new Subject<Selection>();
 * merge(topUps$, selections$).pipe(replicate({ transport }), quorum({ askMore: (more) => topUps$.next(more) }));
 *
 * @see {@link replicate}, {@link endorse}
 */
export function quorum<T, V>(options: QuorumOptions<T> = {}): OperatorFunction<CallEvent<T, V>, Outcome<T, V>> {
  const { askMore, progressOf, scheduler = asyncScheduler } = options;
  const currentPeers = askMore ? options.currentPeers : (): Peer[] => [];

  return (events$) =>
    new Observable((subscriber) => {
      const open = new Map<number, RequestProgress<T, V>>();
      const abortWatches = new Map<number, Unsubscribable>();

      function settle(progress: RequestProgress<T, V>, result: Replied<V>[] | EndorsementError<V>): void {
        const { id, request, startedAt } = progress.selection;
        open.delete(id);
        abortWatches.get(id)?.unsubscribe();
        abortWatches.delete(id);
        const { asked } = progress;
        const latencyMs = Math.max(0, scheduler.now() - startedAt);
        subscriber.next(
          Array.isArray(result)
            ? { ok: true, id, request, latencyMs, asked, endorsements: result }
            : { ok: false, id, request, latencyMs, asked, error: result },
        );
      }

      function watchSignal(progress: RequestProgress<T, V>, signal: AbortSignal): void {
        const cancel = (): void => {
          const facts = { stories: storiesOf(progress), cause: signal.reason as unknown };
          settle(progress, new EndorsementError('cancelled', 'The request was cancelled', facts));
        };
        if (signal.aborted) {
          cancel();
        } else {
          abortWatches.set(progress.selection.id, onAbort(signal, cancel));
        }
      }

      function advance(progress: RequestProgress<T, V>, trigger: Trigger): void {
        const step = nextStep(progress, trigger);
        if (step.type === 'done') {
          settle(progress, step.endorsements);
        } else if (step.type === 'fail') {
          settle(progress, explainFailure(progress, step.reserve));
        } else if (step.type === 'ask') {
          // Noted here and not on `asked`, which can come later when the loop is closed through a message queue.
          progress.ask(step.chosen);
          askMore?.({ ...progress.selection, candidates: step.candidates, chosen: step.chosen, round: 'top-up' });
        }
      }

      function onAsked(selection: Selection<T>): void {
        const known = open.get(selection.id);
        if (known || selection.round !== 'first') {
          known?.ask(selection.chosen);
          return;
        }
        const progress =
          (progressOf?.(selection.id) as RequestProgress<T, V> | undefined) ??
          new RequestProgress<T, V>(selection, currentPeers);
        open.set(selection.id, progress);
        progress.ask(selection.chosen);
        if (selection.request.signal) {
          watchSignal(progress, selection.request.signal);
        }
        if (selection.chosen.length === 0 && open.has(selection.id)) {
          advance(progress, { type: 'unasked' });
        }
      }

      function onAnswer(answer: Answer<V>): void {
        const progress = open.get(answer.id);
        if (progress?.record(answer)) {
          advance(progress, answer);
        }
      }

      subscriber.add(() => {
        open.clear();
        abortWatches.forEach((watch) => watch.unsubscribe());
      });
      return events$.subscribe({
        next: (event) => (event.type === 'asked' ? onAsked(event.selection) : onAnswer(event)),
        error: (cause: unknown) => subscriber.error(cause),
        complete: () => {
          open.forEach((progress) => settle(progress, explainFailure(progress, [])));
          subscriber.complete();
        },
      });
    });
}
