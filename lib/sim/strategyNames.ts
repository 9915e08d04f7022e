import { half } from '../operators/choose';
import type { Strategy } from '../operators/strategy';
import { normalizeStrategyName, strategyNamed, strategyNames, type StrategySettings } from '../strategies/named';
import { ood, type Oracle } from './ood';

/** The names that the simulator knows, besides `rnd-1`, `ood-1`, `rnd-2` and so on. */
export const simulatedStrategyNames: readonly string[] = [...strategyNames, 'ood-half'];

/** The strategies of a scenario that lists none. */
export const defaultStrategies: readonly string[] = ['open', 'rnd-half', 'rnd-load', 'dslm', 'ood-half'];

/**
 * The usual spelling of a strategy's name.
 *
 * @throws RangeError if the simulator has no such strategy.
 */
export function simulatedStrategyName(text: string): string {
  const name = normalizeStrategyName(text);
  if (!simulatedStrategyNames.includes(name) && !/^(rnd|ood)-[1-9]\d*$/.test(name)) {
    const known = `${simulatedStrategyNames.join(', ')}, rnd-<number> or ood-<number>`;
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
