import type { Strategy } from '../core/strategy';
import { adaptive } from './adaptive';
import { all } from './all';
import { dslm } from './dslm';
import { gateway } from './gateway';
import { open } from './open';
import { peakEwma } from './peakEwma';
import { rnd, rndHalf, rndLoad } from './rnd';

/** What some strategies need to be told. */
export interface StrategySettings {
  /** The most requests per transaction, for `adaptive`. A name such as `adaptive-2.5` says the same. */
  readonly budget?: number | undefined;
  /** The caller's organisation, for `gateway`. */
  readonly mspId?: string;
  /** The network's load, for `rnd-load`. */
  readonly load?: number;
}

const factories = new Map<string, (settings: StrategySettings) => Strategy>([
  ['adaptive', ({ budget }) => (budget === undefined ? defaultStrategy : adaptive({ budget }))],
  ['open', () => open],
  ['rnd-half', () => rndHalf],
  ['rnd-load', ({ load }) => rndLoad(load ?? NaN)],
  ['dslm', () => dslm],
  ['gateway', ({ mspId }) => gateway(mspId)],
  ['peak-ewma', () => peakEwma],
  ['all', () => all],
]);

/** The names that {@link strategyNamed} knows, besides numbered ones such as `rnd-2` and `adaptive-2.5`. */
export const strategyNames: readonly string[] = [...factories.keys()];

/** The name of {@link defaultStrategy}. */
export const defaultStrategyName: string = 'adaptive';

/** The strategy used wherever none is given. */
export const defaultStrategy: Strategy = adaptive();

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
  const strategy = factories.get(name)?.(settings) ?? numbered(name);
  if (!strategy) {
    const known = `${strategyNames.join(', ')}, rnd-<number> or adaptive-<budget>`;
    throw new RangeError(`Unknown strategy ${JSON.stringify(text)}: use ${known}`);
  }
  return strategy;
}

/** Whether a name in its usual spelling is one that {@link strategyNamed} knows. */
export function isStrategyName(name: string): boolean {
  return factories.has(name) || numbered(name) !== undefined;
}

function numbered(name: string): Strategy | undefined {
  const [, count, budget] = /^(?:rnd-([1-9]\d{0,8})|adaptive-([1-9]\d{0,8}(?:\.\d+)?))$/.exec(name) ?? [];
  if (count) {
    return rnd(Number(count));
  }
  return budget ? adaptive({ budget: Number(budget) }) : undefined;
}
