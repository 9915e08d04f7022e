import { map, type MonoTypeOperatorFunction } from 'rxjs';
import { minimalSubset } from '../policy/search/minimalSubset';
import type { Peer } from '../core/peer';
import { PeerMemory } from '../core/peerMemory';
import { replaceSpare } from './internal/replaceSpare';
import type { Candidate, Selection } from '../core/selection';
import type { StrategyContext } from '../core/strategy';
import { withFeedback } from './withFeedback';

const REQUESTS_PER_PROBE = 12;
/** A peer that is doing far worse than usual is the likeliest to have changed, so it is tried this much sooner. */
const URGENCY_IN_TROUBLE = 4;
/** A probe that takes a needed peer's place can delay its request, and waits up to this many times longer. */
const MAX_RELUCTANCE = 20;
/** A peer that has never answered ranks as if it took this long. */
const UNKNOWN_MS = 1000;

/**
 * Every twelfth request, also asks the idle peer most worth another look: one not asked for long, usually fast, or in
 * trouble that may be over. Where the `allowance` is spent the probe takes the place of a spare or, less often the
 * slower it looks, of a needed peer. A peer in trouble is soon tried even there, and then at doubling intervals.
 *
 * @example
 * const curious: Strategy = (context) =>
 *   pipe(forecast(context), rank(byDelay, context.random), choose(1), explore(context));
 *
 * @see {@link probe}, which is OPEN's way: at random, in every request.
 */
export function explore<T>({ asked$ }: Pick<StrategyContext, 'asked$'>): MonoTypeOperatorFunction<Selection<T>> {
  return withFeedback((listen) => {
    const memory = new PeerMemory(() => ({ askedId: -1, unsuccessfulProbes: 0 }));
    let dueId = REQUESTS_PER_PROBE;

    listen(asked$, ({ id, chosen }) => {
      for (const peer of chosen) {
        memory.of(peer).askedId = id;
      }
    });

    return map((selection) => {
      const { id, candidates, chosen } = selection;
      if (id < dueId) {
        return selection;
      }
      dueId = id + REQUESTS_PER_PROBE;
      for (const { peer } of candidates.filter((candidate) => !isInTrouble(candidate))) {
        memory.of(peer).unsuccessfulProbes = 0;
      }
      const idle = candidates
        .filter(({ peer, pending }) => pending === 0 && !chosen.includes(peer))
        .map((candidate) => ({ candidate, idleFor: id - memory.of(candidate.peer).askedId }))
        .filter(({ idleFor }) => idleFor >= REQUESTS_PER_PROBE)
        .sort((a, b) => b.idleFor * promiseOf(b.candidate) - a.idleFor * promiseOf(a.candidate));
      for (const { candidate, idleFor } of idle.slice(0, REQUESTS_PER_PROBE)) {
        const record = memory.of(candidate.peer);
        const maxReluctance = Math.min(
          MAX_RELUCTANCE,
          isInTrouble(candidate) ? 2 ** record.unsuccessfulProbes : Infinity,
        );
        const probing = asSpare(candidate.peer, selection) ?? asNeeded(candidate, idleFor, maxReluctance, selection);
        if (probing) {
          record.unsuccessfulProbes++;
          return { ...selection, chosen: probing };
        }
      }
      return selection;
    });
  });
}

function isInTrouble({ delayMs = Infinity, usualMs = UNKNOWN_MS }: Candidate): boolean {
  return delayMs > 2 * usualMs;
}

function promiseOf(candidate: Candidate): number {
  const { usualMs = UNKNOWN_MS } = candidate;
  return (isInTrouble(candidate) ? URGENCY_IN_TROUBLE : 1) / Math.sqrt(usualMs + Number.EPSILON);
}

function asSpare(newcomer: Peer, { policy, chosen, allowance = Infinity }: Selection): Peer[] | undefined {
  if (chosen.length < allowance) {
    return [...chosen, newcomer];
  }
  return replaceSpare(chosen, minimalSubset(policy, chosen) ?? chosen, newcomer);
}

function asNeeded(
  newcomer: Candidate,
  idleFor: number,
  maxReluctance: number,
  selection: Selection,
): Peer[] | undefined {
  const { policy, candidates, chosen } = selection;
  const slowestOf = (peers: readonly Peer[]): number =>
    candidates.reduce((most, { peer, delayMs = 0 }) => (peers.includes(peer) ? Math.max(most, delayMs) : most), 0);
  const others = candidates.map(({ peer }) => peer).filter((peer) => peer !== newcomer.peer && !chosen.includes(peer));
  // The second order reaches a branch of the policy that none of the chosen peers is in.
  const swapped = [chosen, [...others, ...chosen]]
    .map((rest) => minimalSubset(policy, [newcomer.peer, ...rest]))
    .find((peers) => peers?.includes(newcomer.peer) && peers.length <= chosen.length);
  const reluctance = swapped && Math.min(maxReluctance, slowestOf(swapped) / slowestOf(chosen) || 1);
  return reluctance && idleFor >= 4 * REQUESTS_PER_PROBE * reluctance ? swapped : undefined;
}
