import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Peer } from '../core/peer';
import type { Candidate, Selection } from '../core/selection';
import type { StrategyContext } from '../core/strategy';
import { type PeerDelayModel, QuorumForecast } from '../estimates/quorumForecast';
import { minimalSubset } from '../policy/search/minimalSubset';
import { checkSupply } from './internal/delaySupply';
import { mapFirstRound } from './internal/mapFirstRound';

/** To double its calls, a request must gain about this share of its latency: less would go unnoticed. */
const PRICE = 0.02;
/** A peer that seems this busy with others' calls is a bottleneck, where a spare holds up more than it can gain. */
const CONGESTED = 0.4;
/** How steeply a long tail raises the price as peers get busy. With much less, all clients crowd the nearest peers. */
const TAIL_AVERSION = 11;
/** Among many peers, each forecast serves for several spares, so that a request takes no more than about this many. */
const MAX_FORECASTS = 8;

export interface AddSparesOptions {
  /**
   * Lets a chosen peer give its place to a further spare, where the spares are expected to meet the policy before it
   * can reply at all. Several near peers that vary can be quicker together than the far one that is best alone.
   */
  readonly mayDropChosen?: boolean;
}

/**
 * Adds spares to the chosen peers, one by one, for as long as each is forecast to meet the policy sooner by more than
 * it costs, and the `allowance` lasts. So spares go to the part of the policy that would be met last, and none are sent
 * where delays are steady or vary alike on all peers, or to a peer that others keep busy.
 *
 * @example
 * const spared: Strategy = (context) =>
 *   pipe(forecast(context), rank(byDelay, context.random), choose(1), budget(context, 3), addSpares(context));
 *
 * @see {@link forecast}, whose figures it needs; {@link budget}
 */
export function addSpares<T>(
  { callCostMs = 0 }: Pick<StrategyContext, 'callCostMs'> = {},
  { mayDropChosen = false }: AddSparesOptions = {},
): MonoTypeOperatorFunction<Selection<T>> {
  return mapFirstRound((selection, index) => {
    checkSupply('addSpares', selection, index);
    const chosen = withSpares(selection, callCostMs, mayDropChosen);
    return chosen === selection.chosen ? selection : { ...selection, chosen };
  });
}

function withSpares(selection: Selection, callCostMs: number, mayDropChosen: boolean): readonly Peer[] {
  const { policy, candidates, chosen, allowance = Infinity } = selection;
  const most = Math.min(allowance, candidates.length);
  if (chosen.length >= most) {
    return chosen;
  }
  const models = modelsOf(selection);
  const starters = models.filter(({ peer }) => chosen.includes(peer));
  if (starters.some(({ floorMs }) => floorMs === Infinity)) {
    // With nothing known of a peer that is needed, the allowance is best spent on finding out about the others.
    const others = candidates.filter(({ peer, delayMs }) => delayMs !== Infinity && !chosen.includes(peer));
    const isAsked = ({ peer }: Candidate): number => Number(chosen.some(({ mspId }) => mspId === peer.mspId));
    others.sort((a, b) => isAsked(a) - isAsked(b));
    return [...chosen, ...others.slice(0, most - chosen.length).map(({ peer }) => peer)];
  }
  if (models.every(({ tailMs }) => tailMs === 0)) {
    return chosen;
  }

  const quorumForecast = new QuorumForecast(policy, models, starters, selection.heaviness);
  const { entered } = quorumForecast;
  const sparesPerForecast = Math.ceil((most - chosen.length) / MAX_FORECASTS);
  let latencyMs = 0;
  while (entered.length < most) {
    latencyMs = quorumForecast.evaluate();
    const priceMs = callCostMs + (latencyMs * PRICE) / (entered.length + 1);
    const spares = worthwhileSpares(models, priceMs, Math.min(most - entered.length, sparesPerForecast));
    if (spares.length === 0) {
      return withOtherBranch(selection, quorumForecast, models, latencyMs, priceMs, most);
    }
    spares.forEach((model) => quorumForecast.enter(model));
  }

  const late = mayDropChosen ? starters.find(({ floorMs }) => floorMs > latencyMs) : undefined;
  const rest = late && entered.filter((peer) => peer !== late.peer);
  return rest && minimalSubset(policy, rest) ? withSpares({ ...selection, chosen: rest }, callCostMs, false) : entered;
}

function modelsOf({ candidates, independence = 1 }: Selection): PeerDelayModel[] {
  const models = candidates.map((candidate) => toModel(candidate, independence));
  const varying = models.filter(({ tailMs }) => tailMs > 0);
  // The geometric mean, which one stalled peer hardly moves.
  const typicalMs = Math.exp(varying.reduce((sum, { tailMs }) => sum + Math.log(tailMs), 0) / varying.length);
  const congestion = candidates.reduce((sum, each) => sum + (each.congestion ?? 0), 0) / candidates.length;
  for (const model of varying) {
    // Where peers are busy, a long tail is a long queue, in which a spare costs others more.
    model.cost *= (model.tailMs / typicalMs) ** (TAIL_AVERSION * Math.min(congestion, CONGESTED));
  }
  return models;
}

function toModel(candidate: Candidate, independence: number): PeerDelayModel {
  const { peer, delayMs = Infinity, spreadMs = delayMs, congestion = 0 } = candidate;
  const tailMs = delayMs === Infinity ? 0 : independence * spreadMs;
  const cost = congestion > CONGESTED ? Infinity : 1;
  return { peer, floorMs: delayMs - tailMs, tailMs, cost, savingMs: 0, entered: false };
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
