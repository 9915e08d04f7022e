import type { Strategy } from '../operators/strategy';
import { all } from './all';
import { dslm } from './dslm';
import { gateway } from './gateway';
import { open } from './open';
import { rnd, rndHalf, rndLoad } from './rnd';

/** What some strategies need to be told. */
export interface StrategySettings {
  /** The caller's organisation, for `gateway`. */
  readonly mspId?: string;
  /** The network's load, for `rnd-load`. */
  readonly load?: number;
}

const factories = new Map<string, (settings: StrategySettings) => Strategy>([
  ['open', () => open],
  ['rnd-half', () => rndHalf],
  ['rnd-load', ({ load }) => rndLoad(load ?? NaN)],
  ['dslm', () => dslm],
  ['gateway', ({ mspId }) => gateway(mspId)],
  ['all', () => all],
]);

/** The names that {@link strategyNamed} knows, besides `rnd-1`, `rnd-2` and so on. */
export const strategyNames: readonly string[] = [...factories.keys()];

/** The strategy used wherever none is given. */
export const defaultStrategy: Strategy = open;

/** Letter case, surrounding blanks and the choice of `-`, `_` or a space make no difference to a name. */
export function normalizeStrategyName(text: string): string {
  return text
    .trim()
    .toLowerCase()
    .replace(/[\s_]+/g, '-');
}

/**
 * Looks up a strategy by the name that a file, a dialog or a command line gives.
 *
 * @throws RangeError if there is none of that name, or it lacks a setting.
 */
export function strategyNamed(text: string, settings: StrategySettings = {}): Strategy {
  const name = normalizeStrategyName(text);
  const count = /^rnd-([1-9]\d*)$/.exec(name)?.[1];
  const strategy = count ? rnd(Number(count)) : factories.get(name)?.(settings);
  if (!strategy) {
    throw new RangeError(`Unknown strategy ${JSON.stringify(text)}: use ${strategyNames.join(', ')} or rnd-<number>`);
  }
  return strategy;
}
