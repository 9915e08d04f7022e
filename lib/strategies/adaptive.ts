import { pipe, type SchedulerLike } from 'rxjs';
import { addSpares } from '../operators/addSpares';
import { budget, checkBudget } from '../operators/budget';
import { choose } from '../operators/choose';
import { explore } from '../operators/explore';
import { forecast } from '../operators/forecast';
import { hedge } from '../operators/hedge';
import { byDelay, rank } from '../operators/rank';
import type { Candidate, Selection } from '../core/selection';
import type { Strategy } from '../core/strategy';
import { minimalSubset } from '../policy/search/minimalSubset';
import { allThenHalf } from './open';

/** How long to wait for a peer that has never answered. */
const FIRST_PATIENCE_MS = 250;

export interface AdaptiveOptions {
  /**
   * The most requests to send per transaction, on average; it need not be whole. What the policy needs is always sent.
   * Defaults to what OPEN sends: half of the peers.
   */
  readonly budget?: number | undefined;
}

/**
 * The default strategy: asks the peers forecast to meet the policy first, adds the spares that are worth their cost
 * within a budget, looks in on the other peers now and then, and asks further ones when replies are overdue.
 *
 * @example
 * requests$.pipe(endorse({ peers, policy, transport, strategy: adaptive({ budget: 2.5 }) }));
 *
 * @throws RangeError if `budget` is below 1.
 */
export function adaptive({ budget: perRequest }: AdaptiveOptions = {}): Strategy {
  if (perRequest !== undefined) {
    checkBudget(perRequest);
  }
  return (context) =>
    pipe(
      forecast(context),
      rank(byDelay, context.random),
      choose(1),
      budget(context, perRequest ?? allThenHalf),
      addSpares(context),
      explore(context),
      hedge(context, { overdueAfterMs: patience(context.scheduler) }),
    );
}

function patience(scheduler: SchedulerLike): (candidate: Candidate, selection: Selection) => number {
  let latest = { id: -1, hasRoom: true };
  return ({ delayMs, spreadMs = 0, usualMs }, selection) => {
    if (selection.round === 'first' && selection.id !== latest.id) {
      latest = { id: selection.id, hasRoom: hasRoom(selection) };
    }
    const isAffordable = selection.round !== 'first' || latest.hasRoom;
    // An exponential delay runs past this in about one call in 40, and a steadier one less often.
    const rareMs =
      delayMs === undefined || delayMs === Infinity ? usualMs && 5 * usualMs : 1.75 * delayMs + 2 * spreadMs;
    // A hedge that the budget cannot pay for is for a peer that has stopped, not for one that is merely late.
    const overdueMs = rareMs === undefined ? FIRST_PATIENCE_MS : rareMs * (isAffordable ? 1 : 2.5);
    // A transaction that is slow everywhere must not run through all peers at a steady beat.
    return Math.max(overdueMs, scheduler.now() - selection.startedAt, 1);
  };
}

function hasRoom({ policy, chosen, allowance = Infinity }: Selection): boolean {
  return allowance > chosen.length || (minimalSubset(policy, chosen)?.length ?? 0) < allowance;
}
