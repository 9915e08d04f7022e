import { strategyLabel } from '../format';

export type SymbolName = 'circle' | 'square' | 'diamond2' | 'cross' | 'star' | 'wye' | 'triangle';

/** How one line of a plot looks. Shapes tell lines apart where colours do not. */
export interface Series {
  readonly label: string;
  readonly color: string;
  readonly symbol: SymbolName;
}

/** Legible on white and on near black. The first six follow Okabe and Ito's colours for colour-blind readers. */
const COLORS = [
  '#2f7fd1',
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#858c99',
  '#d9480f',
  '#8a63d2',
  '#3bb7d6',
  '#9c7a3c',
  '#8fb021',
];
const SYMBOLS: readonly SymbolName[] = ['circle', 'square', 'diamond2', 'cross', 'wye', 'star'];

/** These look the same in every report. */
const REGULARS = ['open', 'rnd-half', 'rnd-load', 'dslm', 'ood-half', 'adaptive'];

/** The legend's entry for runs that have no steady state to draw. */
export const OVERLOADED: Series = { label: 'overloaded: no steady state', color: 'currentColor', symbol: 'triangle' };

export function nthSeries(index: number, label: string): Series {
  return {
    label,
    color: COLORS[index % COLORS.length] as string,
    symbol: SYMBOLS[(index + Math.floor(index / SYMBOLS.length)) % SYMBOLS.length] as SymbolName,
  };
}

export function strategySeries(strategies: readonly string[]): Map<string, Series> {
  const order = [...new Set([...REGULARS, ...strategies])];
  return new Map(strategies.map((name) => [name, nthSeries(order.indexOf(name), strategyLabel(name))]));
}
