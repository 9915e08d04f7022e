import { map, pipe } from 'rxjs';
import type { Peer } from '../core/peer';
import { half } from '../operators/choose';
import type { Strategy } from '../core/strategy';
import { isStrategyName, normalizeStrategyName, strategyNamed, strategyNames } from '../strategies/named';
import { ood, type Oracle } from './ood';

/** The names that the simulator knows, besides numbered ones such as `rnd-2`, `ood-2` and `adaptive-2.5`. */
export const simulatedStrategyNames: readonly string[] = [...strategyNames, 'ood-half'];

/** The strategies of a scenario that lists none. */
export const defaultStrategyNames: readonly string[] = [
  'open',
  'rnd-half',
  'rnd-load',
  'dslm',
  'ood-half',
  'adaptive',
  'gateway',
];

/**
 * The usual spelling of a strategy's name.
 *
 * @throws RangeError if the simulator has no such strategy.
 */
export function simulatedStrategyName(text: string): string {
  const name = normalizeStrategyName(text);
  if (!isSimulatedName(name)) {
    const known = `${simulatedStrategyNames.join(', ')}, rnd-<number>, ood-<number> or adaptive-<budget>`;
    throw new RangeError(`Unknown strategy ${JSON.stringify(text)}: use ${known}`);
  }
  return name;
}

/** Whether a name in its usual spelling is that of a built-in strategy. */
export function isSimulatedName(name: string): boolean {
  return isStrategyName(name) || isOracle(name);
}

export function isOracle(name: string): boolean {
  return /^ood-(half|[1-9]\d*)$/.test(name);
}

/** A built-in strategy, for a client with this gateway peer. */
export function simulatedStrategy(name: string, load: number, gateway: Peer, oracle: Oracle): Strategy {
  const count = /^ood-(.+)$/.exec(name)?.[1];
  if (count !== undefined) {
    return ood(oracle, count === 'half' ? half : () => Number(count));
  }
  const strategy = strategyNamed(name, { load, mspId: gateway.mspId });
  return name === 'gateway' ? startingAt(gateway, strategy) : strategy;
}

/** The `gateway` strategy takes its organisation's first candidate for the gateway peer. */
function startingAt({ id }: Peer, strategy: Strategy): Strategy {
  return (context) =>
    pipe(
      map((selection) => ({
        ...selection,
        candidates: selection.candidates.toSorted((a, b) => Number(b.peer.id === id) - Number(a.peer.id === id)),
      })),
      strategy(context),
    );
}
