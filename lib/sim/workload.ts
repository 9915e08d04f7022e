import { seededRandom } from '../core/seededRandom';
import { unitExponential } from './arrivals';
import type { NetworkSetup } from './setup';
import { STREAM } from './streams';

/**
 * What one transaction would cost at each peer, drawn before anyone is chosen. So every strategy meets the same
 * transactions, and the oracle sees the very times that peers will then spend.
 */
export class Workload {
  constructor(
    readonly index: number,
    /** Who sends it, counted from 0. */
    readonly client: number,
    readonly computationMs: readonly number[],
    /** For each peer, the extra delay on the way there and on the way back. Empty without jitter. */
    readonly jitterMs: readonly number[],
  ) {}
}

const NO_JITTER: readonly number[] = [];

export function workloadSource(
  { peers, sharedFraction, jitterMs }: NetworkSetup,
  seed: number,
): (client: number) => Workload {
  const random = seededRandom(seed, STREAM.computation);
  const jitterRandom = seededRandom(seed, STREAM.jitter);
  const draws = peers.map(({ computation }) => computation(random));
  const means = peers.map(({ meanMs }) => meanMs);
  // A transaction's own size has the shape of a peer's distribution, scaled to a mean of 1.
  const model = peers.find(({ meanMs }) => meanMs > 0);
  const drawSize = model?.computation(seededRandom(seed, STREAM.size));
  let index = 0;

  return (client) => {
    const size = sharedFraction > 0 && model && drawSize ? drawSize() / model.meanMs : 0;
    const computationMs = means.slice();
    for (let peer = 0; peer < draws.length; peer++) {
      const ownMs = (draws[peer] as () => number)();
      computationMs[peer] = sharedFraction * size * (means[peer] as number) + (1 - sharedFraction) * ownMs;
    }
    const jitter =
      jitterMs > 0
        ? Array.from({ length: 2 * peers.length }, () => jitterMs * unitExponential(jitterRandom))
        : NO_JITTER;
    return new Workload(index++, client, computationMs, jitter);
  };
}
