import type { MonoTypeOperatorFunction } from 'rxjs';
import { minimalSubset } from '../policy/search/minimalSubset';
import type { Peer } from '../core/peer';
import { PeerMemory } from '../core/peerMemory';
import { replaceSpare } from './internal/replaceSpare';
import type { Candidate, Selection } from '../core/selection';
import type { StrategyContext } from '../core/strategy';
import { mapFirstRound } from './internal/mapFirstRound';
import { withFeedback } from './withFeedback';

/** Often enough to notice a change within a few dozen requests, for under a tenth of a call each. */
const REQUESTS_PER_PROBE = 12;
/** A probe in the place of a needed peer can delay the request, so the peer must have been idle for so many. */
const REQUESTS_PER_SWAP = 48;
/** A slow peer waits that much longer, up to this many times, so that it is tried in the end. */
const MOST_RELUCTANCE = 16;
/** A peer is amiss when it is expected to take this many times as long as usual. */
const AMISS_FACTOR = 2;
/** Such a peer is the likeliest to have changed, and is looked at this many times sooner. */
const AMISS_PRIORITY = 4;

export interface ExploreOptions {
  /** No probe is sent while this holds. */
  readonly isPaused?: (() => boolean) | undefined;
}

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
export function explore<T, P extends Peer = Peer>(
  { asked$ }: Pick<StrategyContext, 'asked$'>,
  { isPaused }: ExploreOptions = {},
): MonoTypeOperatorFunction<Selection<T, P>> {
  return withFeedback((listen) => {
    const memory = new PeerMemory(() => ({ askedId: -1, unsuccessfulProbes: 0 }));
    let dueId = REQUESTS_PER_PROBE;

    listen(asked$, ({ id, chosen }) => {
      for (const peer of chosen) {
        memory.of(peer).askedId = id;
      }
    });

    return mapFirstRound((selection) => {
      const { id, candidates, chosen } = selection;
      if (id < dueId || isPaused?.()) {
        return selection;
      }
      dueId = id + REQUESTS_PER_PROBE;
      for (const { peer } of candidates.filter((candidate) => !isAmiss(candidate))) {
        memory.of(peer).unsuccessfulProbes = 0;
      }
      const slowestMs = candidates.reduce((most, { usualMs = 0 }) => Math.max(most, usualMs), 0);
      const idle = candidates
        .filter(({ peer, pending }) => pending === 0 && !chosen.includes(peer))
        .map((candidate) => ({ candidate, idleFor: id - memory.of(candidate.peer).askedId }))
        .filter(({ idleFor }) => idleFor >= REQUESTS_PER_PROBE)
        .sort((a, b) => b.idleFor * promiseOf(b.candidate, slowestMs) - a.idleFor * promiseOf(a.candidate, slowestMs));
      for (const { candidate, idleFor } of idle.slice(0, REQUESTS_PER_PROBE)) {
        const record = memory.of(candidate.peer);
        const maxReluctance = Math.min(MOST_RELUCTANCE, isAmiss(candidate) ? 2 ** record.unsuccessfulProbes : Infinity);
        const probing = asSpare(candidate.peer, selection) ?? asNeeded(candidate, idleFor, maxReluctance, selection);
        if (probing) {
          record.unsuccessfulProbes++;
          return { ...selection, chosen: probing };
        }
      }
      return selection;
    }, 'explore');
  });
}

function isAmiss({ delayMs = Infinity, usualMs = 0 }: Candidate): boolean {
  return delayMs > AMISS_FACTOR * usualMs;
}

/** A peer never heard from ranks as the slowest. */
function promiseOf(candidate: Candidate, slowestMs: number): number {
  const { usualMs = slowestMs } = candidate;
  return (isAmiss(candidate) ? AMISS_PRIORITY : 1) / Math.sqrt(usualMs + Number.EPSILON);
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
  return reluctance && idleFor >= REQUESTS_PER_SWAP * reluctance ? swapped : undefined;
}
