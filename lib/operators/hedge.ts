import { type MonoTypeOperatorFunction, Observable, type Subscription } from 'rxjs';
import type { Peer } from '../core/peer';
import type { NotInferred } from '../core/plainPeer';
import { HedgeAccount } from './internal/hedgeAccount';
import { nextStep } from './internal/nextStep';
import type { LoopContext } from './internal/openRequests';
import { noteOperator } from './internal/orderTrace';
import { type Candidate, type Selection, toCandidate } from '../core/selection';
import type { StrategyContext } from '../core/strategy';
import { peersOf, RequestProgress, updated } from './internal/requestProgress';
import { MAX_TIMER_MS, MIN_TIMER_MS } from '../core/timers';
import { withFeedback } from './withFeedback';

export interface HedgeOptions<P extends Peer = Peer> {
  /** How long after it is called a peer's reply is overdue. `Infinity` never hedges that call. */
  readonly overdueAfterMs: number | ((candidate: Candidate<P>, selection: Selection<unknown, P>) => number);
  /**
   * The share of further calls that hedges may add, such as 0.05. One that replies in time, and before the overdue call,
   * is free. Each hedge beyond the budget doubles the wait for the next. Defaults to no limit.
   */
  readonly budget?: number | undefined;
}

/** A request that has no outcome yet. */
interface Watch {
  /** Kept only where no `endorse` keeps the request's record, as in a strategy drawn in Node-RED. */
  readonly ownProgress: RequestProgress | undefined;
  /** The latest selection sent, which has the freshest candidates. */
  latest: Selection;
  readonly peersAtStart: readonly Peer[] | undefined;
  readonly deadlines: { readonly peer: Peer; readonly dueAt: number; readonly isHedge: boolean }[];
  /** How old the request was when the budget first held its next hedge back. */
  heldAtAgeMs: number | undefined;
  timer: Subscription | undefined;
}

/**
 * Passes each selection on, and asks further peers only when replies are overdue: as soon as the policy cannot be met
 * without an overdue call, it emits a `hedge` selection of the best-ranked peers that can make up for it. An overdue
 * reply still counts if it comes first, and a hedge that is overdue is hedged in turn.
 *
 * @example
 * const hedged: Strategy = (context) =>
 *   pipe(shuffle(context.random), choose(1), hedge(context, { overdueAfterMs: 50 }));
 *
 * @throws RangeError if `overdueAfterMs` is a number below 0, or `budget` is below 0.
 * @see {@link choose}, whose spares are sent at once.
 */
export function hedge<P extends Peer = Peer>(
  context: Omit<StrategyContext, 'random'>,
  options: HedgeOptions<NotInferred<P>>,
): MonoTypeOperatorFunction<Selection<unknown, P>>;
export function hedge(
  context: Omit<StrategyContext, 'random'>,
  { overdueAfterMs, budget = Infinity }: HedgeOptions,
): MonoTypeOperatorFunction<Selection> {
  if (typeof overdueAfterMs === 'number' && !(overdueAfterMs >= 0)) {
    throw new RangeError(`overdueAfterMs must be at least 0, not ${overdueAfterMs}`);
  }
  if (!(budget >= 0)) {
    throw new RangeError(`A hedge budget must be at least 0, not ${budget}`);
  }
  const { asked$, replies$, outcomes$, scheduler, currentPeers, progressOf, onHedgeHeld }: Omit<LoopContext, 'random'> =
    context;
  const patienceFor = typeof overdueAfterMs === 'number' ? (): number => overdueAfterMs : overdueAfterMs;

  return withFeedback(
    (listen) => (selections$) =>
      new Observable((subscriber) => {
        const watches = new Map<number, Watch>();
        const account = new HedgeAccount(budget);
        const held = new Set<Watch>();
        let sourceDone = false;

        function completeIfIdle(): void {
          if (sourceDone && watches.size === 0) {
            subscriber.complete();
          }
        }

        /** Sets the timer for the first deadline after `checkedUpTo`, or for `latestAt` if that is sooner. */
        function arm(watch: Watch, checkedUpTo: number, latestAt = Infinity): void {
          let dueAt = latestAt;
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
          const progress = watch.ownProgress ?? progressOf?.(watch.latest);
          const further = progress && hedgeFor(watch, progress, now, currentPeers?.());
          const wasHeld = watch.heldAtAgeMs !== undefined;
          const allowedAt = further ? allowedFrom(watch, now) : now;
          if (allowedAt > now) {
            if (!wasHeld) {
              onHedgeHeld?.(watch.latest);
            }
            held.add(watch);
            arm(watch, now, allowedAt);
            return;
          }
          held.delete(watch);
          watch.heldAtAgeMs = undefined;
          arm(watch, now);
          if (further) {
            account.spend(further.chosen.length);
            subscriber.next(further);
          }
        }

        function allowedFrom(watch: Watch, now: number): number {
          const { startedAt } = watch.latest;
          watch.heldAtAgeMs ??= Math.max(now - startedAt, MIN_TIMER_MS);
          return account.isOverdrawn ? startedAt + watch.heldAtAgeMs * account.reluctance : now;
        }

        /** What the account has just gained is offered to the requests held back, in turn. */
        function reconsider(): void {
          const [next] = held;
          if (next) {
            held.delete(next);
            arm(next, -Infinity);
          }
        }

        listen(asked$, (selection) => {
          const watch = watches.get(selection.id);
          if (watch) {
            const now = scheduler.now();
            const isHedge = selection.round === 'hedge';
            watch.latest = selection;
            watch.ownProgress?.ask(selection.chosen);
            for (const peer of selection.chosen) {
              const candidate = selection.candidates.find((each) => each.peer === peer) ?? toCandidate(peer);
              watch.deadlines.push({ peer, dueAt: now + patienceFor(candidate, selection), isHedge });
            }
            arm(watch, -Infinity);
            if (selection.round === 'first') {
              account.earn(selection.chosen.length);
              reconsider();
            }
          }
        });
        listen(replies$, (answer) => {
          const watch = watches.get(answer.id);
          const position = watch?.deadlines.findIndex(({ peer }) => peer.id === answer.peer.id) ?? -1;
          if (watch && position >= 0) {
            watch.ownProgress?.record(answer);
            const [met] = watch.deadlines.splice(position, 1);
            // A failure or an odd reply can leave the request hanging on a call that is overdue already.
            const now = scheduler.now();
            if (watch.deadlines.some(({ dueAt }) => dueAt <= now)) {
              arm(watch, -Infinity);
              if (met?.isHedge && met.dueAt > now && answer.type === 'replied') {
                account.refund();
                reconsider();
              }
            }
          }
        });
        listen(outcomes$, ({ id }) => {
          const watch = watches.get(id);
          if (watch) {
            watch.timer?.unsubscribe();
            held.delete(watch);
          }
          watches.delete(id);
          completeIfIdle();
        });

        subscriber.add(() => {
          watches.forEach(({ timer }) => timer?.unsubscribe());
          watches.clear();
          held.clear();
        });
        return selections$.subscribe({
          next: (selection) => {
            if (selection.round === 'first') {
              noteOperator('hedge', selection);
              watches.set(selection.id, {
                ownProgress: progressOf ? undefined : new RequestProgress(selection, currentPeers),
                latest: selection,
                peersAtStart: currentPeers?.(),
                deadlines: [],
                heldAtAgeMs: undefined,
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
  { latest, deadlines, peersAtStart }: Watch,
  progress: RequestProgress,
  now: number,
  peers: readonly Peer[] | undefined,
): Selection | undefined {
  const overdue = peersOf(deadlines.filter(({ dueAt }) => dueAt <= now));
  if (overdue.length === 0) {
    return undefined;
  }
  // A strategy's own narrowing of the candidates holds, unless the peers have changed or some were held back.
  const candidates = updated(latest.candidates, peers !== peersAtStart || latest.request.standing ? peers : undefined);
  const step = nextStep(progress, { type: 'overdue', peers: overdue, candidates });
  return step.type === 'ask'
    ? { ...latest, candidates: step.candidates, chosen: step.chosen, round: 'hedge' }
    : undefined;
}
