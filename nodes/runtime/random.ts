import { type Random, seededRandom } from '../../lib/index';
import { readNumber, SEED } from './values';

/** Makes random sources from a node's `seed` setting: each the same if there is one, and `Math.random` if not. */
export function randomSource(setting: unknown): () => Random {
  const seed = readNumber('The seed', setting, SEED);
  return () => (seed === undefined ? Math.random : seededRandom(seed));
}
