import { asyncScheduler, Observable, type OperatorFunction, type SchedulerLike, type Subscription } from 'rxjs';
import { minimalSubset } from '../policy/search/minimalSubset';
import { abortOf } from './internal/abortOf';
import { EndorsementError } from '../core/endorsementError';
import type { Answer, CallEvent, Replied } from '../core/events';
import { explainFailure, storiesOf } from './internal/explainFailure';
import type { Outcome } from '../core/outcome';
import type { Peer } from '../core/peer';
import type { Selection } from '../core/selection';
import { peersOf, RequestProgress } from './internal/requestProgress';
import { rankOf } from './internal/standing';
import { topUp } from './internal/topUp';

const DEFAULT_REJECTION_LIMIT = 2;

/** What {@link quorum} takes. */
export interface QuorumOptions<T = unknown> {
  /** Takes each top-up, to be fed to `replicate`. Without it, a request must make do with the peers first asked. */
  readonly askMore?: (selection: Selection<T>) => void;
  /** The peers known now, for top-ups. Defaults to the selection's candidates. */
  readonly currentPeers?: () => readonly Peer[];
  /** Defaults to `asyncScheduler`. */
  readonly scheduler?: SchedulerLike;
  /** @internal */
  readonly progressOf?: (id: number) => RequestProgress<T, unknown> | undefined;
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
  const { askMore, currentPeers, progressOf, scheduler = asyncScheduler } = options;

  return (events$) =>
    new Observable((subscriber) => {
      const open = new Map<number, RequestProgress<T, V>>();
      const abortWatches = new Map<number, Subscription>();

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
          abortWatches.set(progress.selection.id, abortOf(signal).subscribe(cancel));
        }
      }

      function advance(progress: RequestProgress<T, V>, lost?: Peer): void {
        const endorsements = progress.endorsements();
        if (endorsements) {
          settle(progress, endorsements);
        } else if (lost || !progress.canSucceedWith(progress.pending)) {
          askFurther(progress, lost);
        }
      }

      function askFurther(progress: RequestProgress<T, V>, lost: Peer | undefined): void {
        const candidates = askMore ? progress.reserve(progress.selection.candidates, currentPeers?.()) : [];
        const reserve = peersOf(candidates);
        if (progress.excuseHome(reserve)) {
          advance(progress, lost);
          return;
        }
        const chosen = topUp(progress, reserve, lost);
        if (!chosen) {
          settle(progress, explainFailure(progress, reserve));
        } else if (chosen.length > 0) {
          // Noted here and not on `asked`, which can come later when the loop is closed through a message queue.
          progress.ask(chosen);
          askMore?.({ ...progress.selection, candidates, chosen, round: 'top-up' });
        }
      }

      function onAsked(selection: Selection<T>): void {
        const known = open.get(selection.id);
        if (known || selection.round !== 'first') {
          known?.ask(selection.chosen);
          return;
        }
        const progress = (progressOf?.(selection.id) ?? new RequestProgress(selection)) as RequestProgress<T, V>;
        open.set(selection.id, progress);
        progress.ask(selection.chosen);
        if (selection.request.signal) {
          watchSignal(progress, selection.request.signal);
        }
        if (selection.chosen.length === 0 && open.has(selection.id)) {
          if (minimalSubset(selection.policy, [])) {
            settle(progress, []);
          } else {
            advance(progress);
          }
        }
      }

      function onAnswer(answer: Answer<V>): void {
        const progress = open.get(answer.id);
        if (!progress?.record(answer)) {
          return;
        }
        if (answer.type === 'replied') {
          advance(progress);
        } else if (isRejected(progress)) {
          settle(progress, explainFailure(progress, peersOf(progress.reserve(progress.selection.candidates))));
        } else {
          const { kind } = answer.error;
          advance(progress, kind === 'fault' || kind === 'timeout' ? answer.peer : undefined);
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

/** A rejection waits for a peer in better standing, which may have what the rejecting one lacks. */
function isRejected<T, V>({ answers, pending, selection: { request } }: RequestProgress<T, V>): boolean {
  const rejections = answers.filter(
    (answer) =>
      answer.type === 'failed' &&
      answer.error.kind === 'rejected' &&
      !pending.some((peer) => rankOf(request, peer) < rankOf(request, answer.peer)),
  );
  return rejections.length >= Math.max(1, request.rejectionLimit ?? DEFAULT_REJECTION_LIMIT);
}
