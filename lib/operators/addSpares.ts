import { defer, map, type MonoTypeOperatorFunction } from 'rxjs';
import { minimalSubset } from '../policy/search/minimalSubset';
import { QuorumForecast, type PeerDelayModel } from '../estimates/quorumForecast';
import type { Peer } from '../core/peer';
import type { Candidate, Selection } from '../core/selection';
import type { StrategyContext } from '../core/strategy';
import { checkSupply } from './internal/delaySupply';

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
        map((selection, index) => {
          checkSupply('addSpares', selection, index);
          busyShare += (Number(selection.candidates.some(isAwaited)) - busyShare) / BUSY_MEMORY;
          return { ...selection, chosen: withSpares(selection, IDLE_PRICE + BUSY_PRICE * busyShare, callCostMs) };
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
  const models = candidates.map((candidate) => toModel(candidate, independence, usualCongestion));
  const starters = models.filter(({ peer }) => chosen.includes(peer));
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

  chargeForTails(models);
  const quorumForecast = new QuorumForecast(policy, models, starters);
  while (quorumForecast.entered.length < most) {
    const latencyMs = quorumForecast.evaluate();
    const size = quorumForecast.entered.length;
    const priceMs = callCostMs + (latencyMs * price) / (size + 1);
    // Among many peers, one forecast serves for several spares.
    const spares = worthwhileSpares(models, priceMs, Math.min(most - size, Math.max(1, size - 6)));
    if (spares.length === 0) {
      return withOtherBranch(selection, quorumForecast, models, latencyMs, priceMs, most);
    }
    spares.forEach((model) => quorumForecast.enter(model));
  }
  return quorumForecast.entered;
}

function toModel(candidate: Candidate, independence: number, usualCongestion: number): PeerDelayModel {
  const { peer, delayMs = Infinity, spreadMs = delayMs, congestion = 0 } = candidate;
  const tailMs = Math.max(LEAST_TAIL_MS, delayMs === Infinity ? 0 : independence * spreadMs);
  const cost = congestion - EXCUSED_SHARE * usualCongestion > CONGESTED ? Infinity : 1;
  return { peer, floorMs: delayMs - tailMs, tailMs, cost, savingMs: 0, entered: false };
}

/** Relative to the geometric mean, which one stalled peer hardly moves. */
function chargeForTails(models: readonly PeerDelayModel[]): void {
  const known = models.filter(({ floorMs }) => floorMs < Infinity);
  const typicalMs = Math.exp(known.reduce((sum, { tailMs }) => sum + Math.log(tailMs), 0) / known.length);
  for (const model of known) {
    const ratio = model.tailMs / typicalMs;
    // A spare costs others more than it gains its sender when it joins a long queue. With a price that rose only in
    // step with the tail, many clients would all crowd the nearest peers.
    model.cost *= Math.max(LEAST_COST, ratio * Math.sqrt(ratio));
  }
}

/** Zero for a peer already entered. */
function value({ savingMs, cost }: PeerDelayModel): number {
  return savingMs / cost;
}

/** Up to `count` peers that are worth their price, the best first. Siblings would win the same time twice. */
function worthwhileSpares(models: readonly PeerDelayModel[], priceMs: number, count: number): PeerDelayModel[] {
  if (count === 1) {
    const best = models.reduce((leader, model) => (value(model) > value(leader) ? model : leader));
    return value(best) > priceMs ? [best] : [];
  }
  const served = new Set<string>();
  return models
    .filter((model) => value(model) > priceMs)
    .sort((a, b) => value(b) - value(a))
    .filter(({ peer }) => !served.has(peer.mspId) && served.add(peer.mspId))
    .slice(0, count);
}

/** Under OR(AND(A, B), AND(C, D)) neither C nor D is worth anything alone, so they are weighed together. */
function withOtherBranch(
  { policy }: Selection,
  quorumForecast: QuorumForecast,
  models: readonly PeerDelayModel[],
  latencyMs: number,
  priceMs: number,
  most: number,
): readonly Peer[] {
  const chosen = quorumForecast.entered.slice();
  if (most - chosen.length < 2) {
    return chosen;
  }
  const rest = models.filter(({ entered, floorMs }) => !entered && floorMs < Infinity);
  const otherSet = minimalSubset(policy, [...rest.map(({ peer }) => peer), ...chosen]) ?? [];
  const branch = rest.filter(({ peer }) => otherSet.includes(peer));
  if (branch.length < 2 || chosen.length + branch.length > most) {
    return chosen;
  }
  branch.forEach((model) => quorumForecast.enter(model));
  const cost = branch.reduce((sum, model) => sum + model.cost, 0);
  return latencyMs - quorumForecast.evaluate() > priceMs * cost ? quorumForecast.entered : chosen;
}
