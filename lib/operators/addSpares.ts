import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Peer } from '../core/peer';
import type { Candidate, Selection } from '../core/selection';
import type { StrategyContext } from '../core/strategy';
import { type PeerDelayModel, QuorumForecast } from '../estimates/quorumForecast';
import { minimalSubset } from '../policy/search/minimalSubset';
import { mapFirstRound } from './internal/mapFirstRound';

/** To double its calls, a request must gain about this share of its latency: less would go unnoticed. */
const PRICE = 0.02;
/** A peer this busy gets no spares. Without it, they overload an organisation that every transaction needs. */
const CONGESTED = 0.5;
/** The share of a spare's time on a peer that calls behind it wait for. At 0, clients crowd the nearest peers. */
const HOLD_UP = 0.5;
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
export function addSpares<T, P extends Peer = Peer>(
  { callCostMs = 0 }: Pick<StrategyContext, 'callCostMs'> = {},
  { mayDropChosen = false }: AddSparesOptions = {},
): MonoTypeOperatorFunction<Selection<T, P>> {
  return mapFirstRound((selection) => {
    const chosen = withSpares(selection, callCostMs, mayDropChosen);
    return chosen === selection.chosen ? selection : { ...selection, chosen };
  }, 'addSpares');
}

function withSpares(
  selection: Selection,
  callCostMs: number,
  mayDropChosen: boolean,
  needed = selection.chosen.length,
): readonly Peer[] {
  const { policy, candidates, chosen, allowance = Infinity } = selection;
  const most = Math.min(allowance, candidates.length);
  if (chosen.length >= most) {
    return chosen;
  }
  const models = candidates.map((candidate) => toModel(candidate, selection));
  const isChosen = new Set(chosen);
  const starters = models.filter(({ peer }) => isChosen.has(peer));
  if (starters.some(({ floorMs }) => floorMs === Infinity)) {
    return [...chosen, ...blindSpares(selection, isChosen).slice(0, most - chosen.length)];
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
    // Of the calls that a spare holds up, only those that a request waits for do harm.
    const awaited = needed / (entered.length + 1) ** 2;
    const spares = worthwhileSpares(models, priceMs, awaited, Math.min(most - entered.length, sparesPerForecast));
    if (spares.length === 0) {
      return withOtherBranch(selection, quorumForecast, models, latencyMs, priceMs, most);
    }
    spares.forEach((model) => quorumForecast.enter(model));
  }

  const late = mayDropChosen ? starters.find(({ floorMs }) => floorMs > latencyMs) : undefined;
  const rest = late && entered.filter((peer) => peer !== late.peer);
  return rest && minimalSubset(policy, rest)
    ? withSpares({ ...selection, chosen: rest }, callCostMs, false, needed)
    : entered;
}

/** Where nothing is known of a chosen peer: those of other organisations first, led by the best that is known. */
function blindSpares({ candidates, chosen }: Selection, isChosen: ReadonlySet<Peer>): Peer[] {
  const others = candidates.filter(({ peer, delayMs }) => delayMs !== Infinity && !isChosen.has(peer));
  const asked = new Set(chosen.map(({ mspId }) => mspId));
  const best = others.find(({ delayMs }) => delayMs !== undefined);
  const placeOf = (other: Candidate): number => 2 * Number(asked.has(other.peer.mspId)) + Number(other !== best);
  return others.sort((a, b) => placeOf(a) - placeOf(b)).map(({ peer }) => peer);
}

function toModel(candidate: Candidate, { independence = 1, heaviness = 1 }: Selection): PeerDelayModel {
  const { peer, delayMs = Infinity, spreadMs = delayMs, congestion = 0 } = candidate;
  const tailMs = delayMs === Infinity ? 0 : independence * spreadMs;
  // Where the tail is a few long computations, most spares are over at once and hold nothing up.
  const heldUpMs = (HOLD_UP * tailMs * congestion) / (1 - congestion) / heaviness ** 2;
  const costMs = congestion >= CONGESTED ? Infinity : heldUpMs;
  return { peer, floorMs: delayMs - tailMs, tailMs, costMs, savingMs: 0, entered: false };
}

/** Up to `count` peers that are worth their price, the best first. Two of one organisation would each claim the same saving, so only one is taken. */
function worthwhileSpares(
  models: readonly PeerDelayModel[],
  priceMs: number,
  awaited: number,
  count: number,
): PeerDelayModel[] {
  const value = ({ savingMs, costMs }: PeerDelayModel): number => savingMs - awaited * costMs;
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
  const costMs = branch.reduce((sum, model) => sum + model.costMs, 0) / (chosen.length + branch.length);
  return latencyMs - quorumForecast.evaluate() > priceMs * branch.length + costMs ? quorumForecast.entered : chosen;
}
