import { identity, type MonoTypeOperatorFunction, pipe } from 'rxjs';
import {
  allThenHalf,
  byDelay,
  byEligibleDelay,
  choose,
  half,
  type PeerCount,
  type Random,
  rank,
  type Selection,
  shuffle,
} from '../../lib/index';
import type { SelectSettings } from '../contract/settings';
import { step } from '../drawn/step';
import type { Start } from '../runtime/define';
import { readChoice } from '../runtime/values';

type Order = NonNullable<SelectSettings['order']>;
type Share = NonNullable<SelectSettings['choose']>;

const ORDERS: Record<Order, (random: Random) => MonoTypeOperatorFunction<Selection>> = {
  'eligible-delay': (random) => rank(byEligibleDelay, random),
  delay: (random) => rank(byDelay, random),
  pending: (random) => rank((a, b) => a.pending - b.pending, random),
  random: shuffle,
  given: () => identity,
};

const COUNTS: Record<Exclude<Share, 'number'>, PeerCount> = {
  'all-then-half': allThenHalf,
  half,
  all: () => Infinity,
  fewest: () => 1,
};

export const selectNode: Start<SelectSettings> = (host) => {
  const { settings } = host;
  const order = readChoice('The order', settings.order, Object.keys(ORDERS) as Order[]) ?? 'eligible-delay';
  const share =
    readChoice('The choice', settings.choose, [...Object.keys(COUNTS), 'number'] as Share[]) ?? 'all-then-half';
  const count = share === 'number' ? (): number => settings.count ?? 1 : COUNTS[share];
  return step(host, ({ random }) => pipe(ORDERS[order](random), choose(count)));
};
