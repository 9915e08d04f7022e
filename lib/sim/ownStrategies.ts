import type { Strategy } from '../core/strategy';
import { InputError, quoted } from '../input/inputError';
import { normalizeStrategyName } from '../strategies/named';
import { isSimulatedName } from './strategyNames';

/** A strategy in a CommonJS or ES module, which each thread loads for itself. */
export interface StrategyFile {
  readonly file: string;
  /** Default: the default export, or `module.exports`. */
  readonly export?: string | undefined;
}

/** Strategies of your own, by the names that scenarios and results call them. */
export type OwnStrategies = Readonly<Record<string, Strategy | StrategyFile>>;

/**
 * Each own name under the form in which names are compared.
 *
 * @throws {InputError} if one could be taken for another, or for a built-in strategy.
 */
export function ownNames(names: readonly string[]): Map<string, string> {
  const found = new Map<string, string>();
  for (const name of names) {
    const key = normalizeStrategyName(name);
    if (!/^[^,]{1,200}$/.test(name) || name !== name.trim()) {
      throw new InputError(
        `a strategy's name has 1 to 200 characters, no comma and no outer blank, unlike ${quoted(name)}`,
      );
    }
    if (isSimulatedName(key)) throw new InputError(`${quoted(name)} is a built-in strategy; give yours another name`);
    if (found.has(key)) throw new InputError(`two strategies are called ${quoted(name)}`);
    found.set(key, name);
  }
  return found;
}
