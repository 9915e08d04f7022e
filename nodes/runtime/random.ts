import { type Random, seededRandom } from '../../lib/index';

/** Makes random sources from a node's `seed` setting: each the same if there is one, and `Math.random` if not. */
export function randomSource(seed: number | undefined): () => Random {
  return () => (seed === undefined ? Math.random : seededRandom(seed));
}
