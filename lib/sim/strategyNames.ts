import { half } from '../operators/choose';
import type { Strategy } from '../core/strategy';
import {
  isStrategyName,
  normalizeStrategyName,
  strategyNamed,
  strategyNames,
  type StrategySettings,
} from '../strategies/named';
import { ood, type Oracle } from './ood';

/** The names that the simulator knows, besides numbered ones such as `rnd-2`, `ood-2` and `adaptive-2.5`. */
export const simulatedStrategyNames: readonly string[] = [...strategyNames, 'ood-half'];

/** The strategies of a scenario that lists none. */
export const defaultStrategyNames: readonly string[] = ['open', 'rnd-half', 'rnd-load', 'dslm', 'ood-half', 'adaptive'];

/**
 * The usual spelling of a strategy's name.
 *
 * @throws RangeError if the simulator has no such strategy.
 */
export function simulatedStrategyName(text: string): string {
  const name = normalizeStrategyName(text);
  if (!isStrategyName(name) && !/^ood-(half|[1-9]\d*)$/.test(name)) {
    const known = `${simulatedStrategyNames.join(', ')}, rnd-<number>, ood-<number> or adaptive-<budget>`;
    throw new RangeError(`Unknown strategy ${JSON.stringify(text)}: use ${known}`);
  }
  return name;
}

export function simulatedStrategy(name: string, settings: StrategySettings, oracle: Oracle): Strategy {
  const count = /^ood-(.+)$/.exec(name)?.[1];
  if (count === undefined) {
    return strategyNamed(name, settings);
  }
  return ood(oracle, count === 'half' ? half : () => Number(count));
}
