import { pipe } from 'rxjs';
import { choose, half } from '../operators/choose';
import { shuffle } from '../operators/shuffle';
import type { Strategy } from '../core/strategy';

/**
 * RND-R: asks `count` peers at random, or more if the policy needs them.
 *
 * @throws RangeError unless `count` is a whole number from 1.
 */
export function rnd(count: number): Strategy {
  if (!Number.isInteger(count) || count < 1) {
    throw new RangeError(`RND needs a whole number of peers from 1, not ${count}`);
  }
  return ({ random }) => pipe(shuffle(random), choose(count));
}

/** RND-half: asks half of the peers at random. */
export const rndHalf: Strategy = ({ random }) => pipe(shuffle(random), choose(half));

/**
 * RND-load: asks Q / (2 × load) of the Q peers at random, the queueing model's best for one endorsement. The number is
 * rounded up or down at random, so that its mean is exact.
 *
 * @param load - The transactions per ms of all clients together, times the mean computation time in ms.
 * @throws RangeError unless `load` is above 0.
 */
export function rndLoad(load: number): Strategy {
  if (!(load > 0)) {
    throw new RangeError(`RND-load needs a load above 0, not ${load}`);
  }
  return ({ random }) =>
    pipe(
      shuffle(random),
      choose(({ candidates }) => Math.max(1, Math.floor(candidates.length / (2 * load) + random()))),
    );
}
