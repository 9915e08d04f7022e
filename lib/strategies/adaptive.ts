import { pipe } from 'rxjs';
import type { Candidate, Selection } from '../core/selection';
import type { Strategy, StrategyContext } from '../core/strategy';
import { MIN_TIMER_MS } from '../core/timers';
import { CHANGE_FACTOR, RARE_TAILS } from '../estimates/delayStatistics';
import { addSpares } from '../operators/addSpares';
import { budget, checkBudget } from '../operators/budget';
import { choose, half, type PeerCount } from '../operators/choose';
import { explore } from '../operators/explore';
import { forecast } from '../operators/forecast';
import { hedge, type HedgeOptions } from '../operators/hedge';
import { byDelay, rank } from '../operators/rank';
import { minimalSubset } from '../policy/search/minimalSubset';

/** How long to wait before any peer has answered: more than a round trip between continents. */
const FIRST_PATIENCE_MS = 250;

export interface AdaptiveOptions {
  /**
   * The most requests to send per transaction, on average; it need not be whole. What the policy needs is always sent.
   * Defaults to what OPEN sends: half of the peers. Fewer are sent when the peers have no room for them.
   */
  readonly budget?: number | undefined;
}

/**
 * The default strategy: asks the peers forecast to meet the policy first, adds the spares that are worth their cost
 * while the peers have room, looks in on the other peers now and then, and asks further ones when replies are overdue.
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
      budget(context, adaptiveBudget(context, perRequest)),
      addSpares(context, { mayDropChosen: true }),
      explore(context, { isPaused: context.isSaturated }),
      hedge(context, adaptiveHedging(context)),
    );
}

/** What {@link adaptive} gives `budget`: the calls that the peers have room for, up to `perRequest`. Needs `forecast`. */
export function adaptiveBudget({ isSaturated }: StrategyContext, perRequest?: number): PeerCount {
  return (selection, index) =>
    isSaturated?.() ? 0 : Math.min(perRequest ?? half(selection), affordable(selection, index));
}

/** The first request has nothing to go by, not even for a hedge, so it gets one spare. */
function affordable({ chosen, affordable = 0 }: Selection, index: number): number {
  return index === 0 ? chosen.length + 1 : affordable;
}

/** What {@link adaptive} gives `hedge`: each peer is overdue by its own delays. Needs `forecast`. */
export function adaptiveHedging({ scheduler }: StrategyContext): HedgeOptions {
  return {
    // The share of a healthy peer's calls that come to be overdue.
    budget: Math.exp(-RARE_TAILS),
    overdueAfterMs: (candidate, selection) => {
      // Where there is no room for spares, a hedge is for a peer that has stopped, not for one that is merely late.
      const caution =
        selection.round !== 'first' || candidate.usualMs === undefined || hasRoom(selection) ? 1 : CHANGE_FACTOR;
      const rareMs = rareDelayOf(candidate, selection);
      const overdueMs = rareMs === undefined ? FIRST_PATIENCE_MS : caution * rareMs;
      // A transaction that is slow everywhere must not run through all peers at a steady beat.
      return Math.max(overdueMs, scheduler.now() - selection.startedAt, MIN_TIMER_MS);
    },
  };
}

/** A delay that the peer seldom exceeds. One that has never answered is judged by the slowest that has. */
function rareDelayOf({ delayMs, spreadMs = 0, usualMs }: Candidate, { candidates }: Selection): number | undefined {
  if (delayMs !== undefined && delayMs < Infinity) {
    return CHANGE_FACTOR * (delayMs - spreadMs) + RARE_TAILS * spreadMs;
  }
  const knownMs = usualMs === undefined ? candidates.flatMap((each) => each.usualMs ?? []) : [usualMs];
  return knownMs.length > 0 ? RARE_TAILS * Math.max(...knownMs) : undefined;
}

/** It is asked for each chosen peer, and takes a search of the policy. */
const roomBySelection = new WeakMap<Selection, boolean>();

function hasRoom(selection: Selection): boolean {
  const { policy, chosen, allowance = Infinity } = selection;
  if (allowance > chosen.length) {
    return true;
  }
  const room = roomBySelection.get(selection) ?? (minimalSubset(policy, chosen)?.length ?? 0) < allowance;
  roomBySelection.set(selection, room);
  return room;
}
