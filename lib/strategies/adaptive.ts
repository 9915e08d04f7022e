import { pipe } from 'rxjs';
import type { Candidate, Selection } from '../core/selection';
import type { Strategy, StrategyContext } from '../core/strategy';
import { MIN_TIMER_MS } from '../core/timers';
import { RARE_TAILS } from '../estimates/delayStatistics';
import { addSpares } from '../operators/addSpares';
import { budget, checkBudget } from '../operators/budget';
import { choose, half, type PeerCount } from '../operators/choose';
import { explore } from '../operators/explore';
import { forecast } from '../operators/forecast';
import { hedge, type HedgeOptions } from '../operators/hedge';
import { noteOperator } from '../operators/internal/orderTrace';
import { byDelay, rank } from '../operators/rank';
import { minimalSubset } from '../policy/search/minimalSubset';

/** How long to wait before any peer has answered: more than a round trip between continents and a short queue. */
const FIRST_PATIENCE_MS = 500;
/**
 * The first request has nothing to go by. With fewer spares, clients that call only once take longer than with OPEN.
 * With more, 200 clients that start together on busy peers build a queue that lasts for seconds.
 */
const FIRST_SPARES = 2;
/** Half of the peers leave a majority no spare, so the default budget always has room for so many. */
const FEWEST_SPARES = 2;
/** The fixed part of a delay may take this many times as long before the reply is overdue. */
const FLOOR_SLACK = 2;
/** The wait for a hedge grows by this where there is no room. At 1, 200 clients at 80% of capacity take 40% longer. */
const CAUTION = 2;

export interface AdaptiveOptions {
  /**
   * The most requests to send per transaction, on average; it need not be whole. What the policy needs is always sent.
   * Defaults to half of the peers, as OPEN sends, or two more than the policy needs if that is more. Fewer are sent
   * when the peers have no room for them.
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
  return (selection, index) => {
    noteOperator('adaptiveBudget', selection);
    const needed = selection.chosen.length;
    const affordable = index === 0 ? needed + FIRST_SPARES : (selection.affordable ?? 0);
    return isSaturated?.() ? 0 : Math.min(perRequest ?? Math.max(half(selection), needed + FEWEST_SPARES), affordable);
  };
}

/** What {@link adaptive} gives `hedge`: each peer is overdue by its own delays. Needs `forecast`. */
export function adaptiveHedging({ scheduler }: StrategyContext): HedgeOptions {
  // The chosen peers of a selection are asked about one after another, and these take a look at all candidates.
  const cautionOf = oncePerSelection((selection) => (selection.round !== 'first' || hasRoom(selection) ? 1 : CAUTION));
  const slowestOf = oncePerSelection(({ candidates }) =>
    candidates.reduce((ms, { usualMs = -1 }) => Math.max(ms, usualMs), -1),
  );

  /** A delay that the peer seldom exceeds. One that has never answered is judged by the slowest that has. */
  function rareDelayOf({ delayMs, spreadMs = 0, usualMs }: Candidate, selection: Selection): number {
    if (delayMs !== undefined && delayMs < Infinity) {
      return FLOOR_SLACK * (delayMs - spreadMs) + RARE_TAILS * spreadMs;
    }
    const knownMs = usualMs ?? slowestOf(selection);
    return knownMs < 0 ? FIRST_PATIENCE_MS : RARE_TAILS * knownMs;
  }

  return {
    // The share of a healthy peer's calls that come to be overdue.
    budget: Math.exp(-RARE_TAILS),
    overdueAfterMs: (candidate, selection) => {
      noteOperator('adaptiveHedging', selection);
      return Math.max(
        cautionOf(selection) * rareDelayOf(candidate, selection),
        // Each hedge waits longer than the last, so that a transaction which is slow everywhere does not soon reach
        // every peer.
        scheduler.now() - selection.startedAt,
        MIN_TIMER_MS,
      );
    },
  };
}

/** Where there is no room for spares, a hedge is for a peer that has stopped, not for one that is merely late. */
function hasRoom({ policy, chosen, allowance = Infinity }: Selection): boolean {
  return allowance > chosen.length || (minimalSubset(policy, chosen)?.length ?? 0) < allowance;
}

function oncePerSelection(compute: (selection: Selection) => number): (selection: Selection) => number {
  const values = new WeakMap<Selection, number>();
  return (selection) => {
    const value = values.get(selection) ?? compute(selection);
    values.set(selection, value);
    return value;
  };
}
