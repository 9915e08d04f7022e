import { resolve } from 'node:path';
import type { NodeAPI } from 'node-red';
import { strategyNamed, type StrategySettings } from '../../lib/index';
import { loadStrategies, type NamedStrategy, type OwnStrategies } from '../../lib/sim/index';
import type { EndorseSettings } from '../contract/settings';
import { messageOf } from '../messageOf';
import type { Checked } from './checked';
import { isRecord } from './values';

/** What `rnd-load` is told unless a node says otherwise. */
const DEFAULT_LOAD = 0.5;
const SETTING = 'rxEndorse.strategies in settings.js';

let registered: OwnStrategies = {};
let findOwn: (name: string) => NamedStrategy | undefined = () => undefined;
let problem: string | undefined;

export function tuningOf({
  budget,
  load = DEFAULT_LOAD,
}: Pick<Checked<EndorseSettings>, 'budget' | 'load'>): StrategySettings {
  return { budget, load };
}

/** Reads the user's strategies from settings.js. A mistake there is logged, and leaves the built-in ones working. */
export async function loadOwnStrategies(RED: NodeAPI): Promise<void> {
  const { rxEndorse, userDir = '' } = RED.settings as { rxEndorse?: { strategies?: unknown }; userDir?: string };
  const given = rxEndorse?.strategies ?? {};
  const located = (each: unknown): unknown =>
    isRecord(each) && typeof each.file === 'string' ? { ...each, file: resolve(userDir, each.file) } : each;
  try {
    if (!isRecord(given)) {
      throw new TypeError('it must be an object with a strategy under each name');
    }
    const own = Object.fromEntries(Object.entries(given).map(([name, each]) => [name, located(each)])) as OwnStrategies;
    findOwn = await loadStrategies(own);
    registered = own;
  } catch (cause) {
    RED.log.error((problem = `${SETTING} was not loaded: ${messageOf(cause)}`));
  }
}

export function ownStrategies(): OwnStrategies {
  return registered;
}

/** A strategy's name as results show it. */
export function usualName(name: string): string {
  return findOwn(name)?.name ?? name.toLowerCase();
}

/** @throws RangeError if no strategy, the user's or built in, has that name. */
export function findStrategy(name: string, settings: StrategySettings): NamedStrategy['strategy'] {
  try {
    return findOwn(name)?.strategy ?? strategyNamed(name, settings);
  } catch (cause) {
    const names = Object.keys(registered).join(', ');
    const more = problem ?? (names && `${SETTING} has ${names}`);
    throw more ? new RangeError(`${messageOf(cause)}. ${more}`, { cause }) : cause;
  }
}
