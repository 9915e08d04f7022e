import { defer, map, type MonoTypeOperatorFunction } from 'rxjs';
import { minimalSubset } from '../policy/minimalSubset';
import { Race, type Runner } from './estimates/race';
import type { Peer } from './peer';
import { type Candidate, type Selection, withChosen } from './selection';
import type { StrategyContext } from './strategy';

/** To double its calls, an idle client must gain about this share of its latency. */
const IDLE_PRICE = 0.005;
/** What is added to that as the client's requests come to overlap, the sign it has of a busy network. */
const BUSY_PRICE = 0.2;
const BUSY_MEMORY = 16;
/** Peers whose delay varies by less than this share get no spares: a hedge covers their rare long waits. */
const STEADY_SHARE = 0.2;
/** Delays this streaky mark a queue in which a spare holds others up by more than it can gain. */
const CONGESTED = 0.19;
/** Streaks that all peers show may come from a few long transactions, and then spares are at their most useful. */
const EXCUSED_SHARE = 0.67;
/** However quick a peer, a call to it is not free. */
const LEAST_COST = 0.125;
const LEAST_TAIL_MS = 1e-6;

/**
 * Adds spares to the chosen peers, one by one, for as long as each is forecast to meet the policy sooner by more than
 * it costs, and the `allowance` lasts. So spares go to the part of the policy that would be met last, and none are sent
 * where delays are steady, or vary alike on all peers.
 *
 * @example
 * const spared: Strategy = (context) =>
 *   pipe(forecast(context), rank(byDelay, context.random), choose(1), budget(context, 3), addSpares(context));
 *
 * @see {@link forecast}, whose figures it needs; {@link budget}
 */
export function addSpares<T>({ callCostMs = 0 }: Pick<StrategyContext, 'callCostMs'> = {}): MonoTypeOperatorFunction<
  Selection<T>
> {
  return (selections$) =>
    defer(() => {
      let busyShare = 0;
      return selections$.pipe(
        map((selection) => {
          busyShare += (Number(selection.candidates.some(isAwaited)) - busyShare) / BUSY_MEMORY;
          return withChosen(selection, withSpares(selection, IDLE_PRICE + BUSY_PRICE * busyShare, callCostMs));
        }),
      );
    });
}

function isAwaited({ pending }: Candidate): boolean {
  return pending > 0;
}

function withSpares(selection: Selection, price: number, callCostMs: number): readonly Peer[] {
  const { policy, candidates, chosen, allowance = Infinity, independence = 1 } = selection;
  const most = Math.min(allowance, candidates.length);
  if (chosen.length >= most) {
    return chosen;
  }
  const usualCongestion = candidates.reduce((sum, { congestion = 0 }) => sum + congestion, 0) / candidates.length;
  const runners = candidates.map((candidate) => toRunner(candidate, independence, usualCongestion));
  const starters = runners.filter(({ peer }) => chosen.includes(peer));
  let floorsMs = 0;
  let tailsMs = 0;
  for (const { floorMs, tailMs } of starters) {
    floorsMs += floorMs;
    tailsMs += tailMs;
  }
  if (floorsMs === Infinity) {
    // With nothing known of a peer that is needed, the allowance is best spent on finding out about the others.
    const others = candidates.filter(({ peer, delayMs }) => delayMs !== Infinity && !chosen.includes(peer));
    return [...chosen, ...others.slice(0, most - chosen.length).map(({ peer }) => peer)];
  }
  if (tailsMs < STEADY_SHARE * (floorsMs + tailsMs) || floorsMs + tailsMs <= LEAST_TAIL_MS * starters.length) {
    return chosen;
  }

  chargeForTails(runners);
  const race = new Race(policy, runners, starters);
  while (race.entered.length < most) {
    const latencyMs = race.run();
    const size = race.entered.length;
    const priceMs = callCostMs + (latencyMs * price) / (size + 1);
    // Among many peers, one forecast serves for several spares.
    const spares = bargains(runners, priceMs, Math.min(most - size, Math.max(1, size - 6)));
    if (spares.length === 0) {
      return withOtherBranch(selection, race, runners, latencyMs, priceMs, most);
    }
    spares.forEach((runner) => race.enter(runner));
  }
  return race.entered;
}

function toRunner(candidate: Candidate, independence: number, usualCongestion: number): Runner {
  const { peer, delayMs = Infinity, spreadMs = delayMs, congestion = 0 } = candidate;
  const tailMs = Math.max(LEAST_TAIL_MS, delayMs === Infinity ? 0 : independence * spreadMs);
  const cost = congestion - EXCUSED_SHARE * usualCongestion > CONGESTED ? Infinity : 1;
  return { peer, floorMs: delayMs - tailMs, tailMs, cost, savingMs: 0, entered: false };
}

/** Relative to the geometric mean, which one stalled peer hardly moves. */
function chargeForTails(runners: readonly Runner[]): void {
  const known = runners.filter(({ floorMs }) => floorMs < Infinity);
  const typicalMs = Math.exp(known.reduce((sum, { tailMs }) => sum + Math.log(tailMs), 0) / known.length);
  for (const runner of known) {
    const ratio = runner.tailMs / typicalMs;
    // A copy costs others more than it gains its sender when it joins a long queue. With a price that rose only in
    // step with the tail, many clients would all crowd the nearest peers.
    runner.cost *= Math.max(LEAST_COST, ratio * Math.sqrt(ratio));
  }
}

/** Zero for a runner already entered. */
function value({ savingMs, cost }: Runner): number {
  return savingMs / cost;
}

/** Up to `count` runners that are worth their price, the best first. Siblings would win the same time twice. */
function bargains(runners: readonly Runner[], priceMs: number, count: number): Runner[] {
  if (count === 1) {
    const best = runners.reduce((leader, runner) => (value(runner) > value(leader) ? runner : leader));
    return value(best) > priceMs ? [best] : [];
  }
  const served = new Set<string>();
  return runners
    .filter((runner) => value(runner) > priceMs)
    .sort((a, b) => value(b) - value(a))
    .filter(({ peer }) => !served.has(peer.mspId) && served.add(peer.mspId))
    .slice(0, count);
}

/** Under OR(AND(A, B), AND(C, D)) neither C nor D is worth anything alone, so they are weighed together. */
function withOtherBranch(
  { policy }: Selection,
  race: Race,
  runners: readonly Runner[],
  latencyMs: number,
  priceMs: number,
  most: number,
): readonly Peer[] {
  const chosen = race.entered.slice();
  if (most - chosen.length < 2) {
    return chosen;
  }
  const rest = runners.filter(({ entered, floorMs }) => !entered && floorMs < Infinity);
  const otherSet = minimalSubset(policy, [...rest.map(({ peer }) => peer), ...chosen]) ?? [];
  const branch = rest.filter(({ peer }) => otherSet.includes(peer));
  if (branch.length < 2 || chosen.length + branch.length > most) {
    return chosen;
  }
  branch.forEach((runner) => race.enter(runner));
  const cost = branch.reduce((sum, runner) => sum + runner.cost, 0);
  return latencyMs - race.run() > priceMs * cost ? race.entered : chosen;
}
