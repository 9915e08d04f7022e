import { type MonoTypeOperatorFunction, Observable, type Subscription } from 'rxjs';
import type { Peer } from '../core/peer';
import { standsAtLeast } from './internal/standing';
import { type Candidate, type Selection, toCandidate } from '../core/selection';
import type { StrategyContext } from '../core/strategy';
import { peersOf, RequestProgress } from './internal/requestProgress';
import { MAX_TIMER_MS } from '../core/timers';
import { withFeedback } from './withFeedback';

export interface HedgeOptions {
  /** How long after it is called a peer's reply is overdue. `Infinity` never hedges that call. */
  readonly overdueAfterMs: number | ((candidate: Candidate, selection: Selection) => number);
}

/** A request that has no outcome yet. */
interface Watch {
  readonly progress: RequestProgress<unknown, unknown>;
  /** The latest selection sent, which has the freshest candidates. */
  latest: Selection;
  readonly peersAtStart: readonly Peer[] | undefined;
  readonly deadlines: { readonly peer: Peer; readonly dueAt: number }[];
  timer: Subscription | undefined;
}

/**
 * Passes each selection on, and asks further peers only when replies are overdue: as soon as the policy cannot be met
 * without an overdue call, it emits a `hedge` selection of the best-ranked peers that can make up for it. An overdue
 * reply still counts if it comes first, and a hedge that is overdue is hedged in turn.
 *
 * @example
 * const backedUp: Strategy = (context) =>
 *   pipe(shuffle(context.random), choose(1), hedge(context, { overdueAfterMs: 50 }));
 *
 * @throws RangeError if `overdueAfterMs` is a number below 0.
 * @see {@link choose}, whose spares are sent at once.
 */
export function hedge(
  { asked$, replies$, outcomes$, scheduler, currentPeers }: Omit<StrategyContext, 'random'>,
  { overdueAfterMs }: HedgeOptions,
): MonoTypeOperatorFunction<Selection> {
  if (typeof overdueAfterMs === 'number' && !(overdueAfterMs >= 0)) {
    throw new RangeError(`overdueAfterMs must be at least 0, not ${overdueAfterMs}`);
  }
  const patienceFor = typeof overdueAfterMs === 'number' ? (): number => overdueAfterMs : overdueAfterMs;

  return withFeedback(
    (listen) => (selections$) =>
      new Observable((subscriber) => {
        const watches = new Map<number, Watch>();
        let sourceDone = false;

        function completeIfIdle(): void {
          if (sourceDone && watches.size === 0) {
            subscriber.complete();
          }
        }

        /** Sets the timer for the first deadline after `checkedUpTo`. */
        function arm(watch: Watch, checkedUpTo: number): void {
          let dueAt = Infinity;
          for (const deadline of watch.deadlines) {
            if (deadline.dueAt > checkedUpTo && deadline.dueAt < dueAt) {
              dueAt = deadline.dueAt;
            }
          }
          watch.timer?.unsubscribe();
          const waitMs = Math.max(0, dueAt - scheduler.now());
          watch.timer = waitMs <= MAX_TIMER_MS ? scheduler.schedule(() => check(watch, dueAt), waitMs) : undefined;
        }

        function check(watch: Watch, dueAt: number): void {
          // A real timer can fire a little early.
          const now = Math.max(dueAt, scheduler.now());
          arm(watch, now);
          const further = hedgeFor(watch, now, currentPeers?.());
          if (further) {
            subscriber.next(further);
          }
        }

        listen(asked$, (selection) => {
          const watch = watches.get(selection.id);
          if (watch) {
            const now = scheduler.now();
            watch.latest = selection;
            watch.progress.ask(selection.chosen);
            for (const peer of selection.chosen) {
              const candidate = selection.candidates.find((each) => each.peer === peer) ?? toCandidate(peer);
              watch.deadlines.push({ peer, dueAt: now + patienceFor(candidate, selection) });
            }
            arm(watch, -Infinity);
          }
        });
        listen(replies$, (answer) => {
          const watch = watches.get(answer.id);
          if (watch?.progress.record(answer)) {
            const position = watch.deadlines.findIndex(({ peer }) => peer.id === answer.peer.id);
            watch.deadlines.splice(position, 1);
            // A failure or an odd reply can leave the request hanging on a call that is overdue already.
            const now = scheduler.now();
            if (watch.deadlines.some(({ dueAt }) => dueAt <= now)) {
              arm(watch, -Infinity);
            }
          }
        });
        listen(outcomes$, ({ id }) => {
          watches.get(id)?.timer?.unsubscribe();
          watches.delete(id);
          completeIfIdle();
        });

        subscriber.add(() => {
          watches.forEach(({ timer }) => timer?.unsubscribe());
          watches.clear();
        });
        return selections$.subscribe({
          next: (selection) => {
            if (selection.round === 'first') {
              watches.set(selection.id, {
                progress: new RequestProgress(selection),
                latest: selection,
                peersAtStart: currentPeers?.(),
                deadlines: [],
                timer: undefined,
              });
            }
            subscriber.next(selection);
          },
          error: (cause: unknown) => subscriber.error(cause),
          complete: () => {
            sourceDone = true;
            completeIfIdle();
          },
        });
      }),
  );
}

function hedgeFor(
  { progress, latest, deadlines, peersAtStart }: Watch,
  now: number,
  peers: readonly Peer[] | undefined,
): Selection | undefined {
  const timely = peersOf(deadlines.filter(({ dueAt }) => dueAt > now));
  if (timely.length === deadlines.length || progress.canSucceedWith(timely)) {
    return undefined;
  }
  const overdue = peersOf(deadlines.filter(({ dueAt }) => dueAt <= now));
  // A strategy's own narrowing of the candidates holds, unless the peers have changed or some were held back.
  const reserve = progress.reserve(
    latest.candidates,
    peers !== peersAtStart || latest.request.standing ? peers : undefined,
  );
  progress.excuseHome(peersOf(reserve));
  const candidates = reserve.filter(
    ({ peer }) => progress.allowsSpare(peer) && standsAtLeast('standby', latest.request, peer),
  );
  const chosen = progress.isWithheld
    ? peersOf(candidates).slice(0, timely.length > 0 ? 0 : 1)
    : progress.shortfall(timely, peersOf(candidates), overdue);
  return chosen?.length ? { ...latest, candidates, chosen, round: 'hedge' } : undefined;
}
