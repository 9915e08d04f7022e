import type { Strategy } from '../core/strategy';
import { InputError, quoted } from '../input/inputError';
import { field } from '../input/keys';
import { normalizeStrategyName } from '../strategies/named';
import { ownNames, type OwnStrategies } from './ownStrategies';
import type { NamedStrategy } from './run';
import { loadStrategy } from './sweep/strategyFiles';

/**
 * Loads the strategies that `simulate` takes, for use on this thread. Resolves to a function that finds one by its
 * name, in any spelling that a scenario may use.
 *
 * @throws {InputError} if a name is taken, or a strategy cannot be loaded.
 */
export async function loadStrategies(own: OwnStrategies): Promise<(name: string) => NamedStrategy | undefined> {
  const loaded = new Map<string, NamedStrategy>();
  for (const [key, name] of ownNames(Object.keys(own))) {
    const given = own[name] as OwnStrategies[string];
    if (typeof given !== 'function' && typeof field(given, 'file') !== 'string') {
      throw new InputError(`${quoted(name)} must be a function of a context, or { file }`);
    }
    const strategy: Strategy = typeof given === 'function' ? given : await loadStrategy(given);
    loaded.set(key, { name, strategy });
  }
  return (name) => loaded.get(normalizeStrategyName(name));
}
