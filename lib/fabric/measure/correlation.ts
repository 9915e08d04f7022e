import { mean } from 'simple-statistics';
import { groupBy } from '../../policy/groupBy';

/** Fewer pairs than this would show a correlation by chance. */
const FEWEST_PAIRS = 30;

/** The time that one peer took over one proposal. */
export interface Timing {
  readonly peer: string;
  readonly ms: number;
}

/**
 * How far peers are slow on the same proposals, from 0 to 1. It goes by ranks, since one pause of this process would
 * otherwise outweigh all the rest.
 *
 * @param proposals - For each, the peers that ran it.
 */
export function correlationIn(proposals: readonly (readonly Timing[])[]): number {
  const ranks = new Map<Timing, number>();
  for (const timings of groupBy(proposals.flat(), ({ peer }) => peer).values()) {
    timings.sort((a, b) => a.ms - b.ms).forEach((timing, at) => ranks.set(timing, (at + 0.5) / timings.length - 0.5));
  }
  const products = proposals.flatMap((timings) =>
    timings.slice(1).map((timing, at) => (ranks.get(timing) ?? 0) * (ranks.get(timings[at] as Timing) ?? 0)),
  );
  // Ranks that are spread evenly from -1/2 to 1/2 have a variance of 1/12.
  return products.length < FEWEST_PAIRS ? 0 : Math.min(1, Math.max(0, 12 * mean(products)));
}
