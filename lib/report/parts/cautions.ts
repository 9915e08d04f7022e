import type { StrategyResult } from '../../sim/result';
import { counted, exact, listed, strategyLabel } from '../format';
import { type Content, markup } from '../page/markup';
import { warning } from '../page/page';

const CAUTIONS: readonly (readonly [string, (result: StrategyResult) => boolean, string])[] = [
  [
    'Overloaded',
    ({ overloaded }) => overloaded,
    'Queues at the peers grew, stood or swung without bound, so there is no steady latency. These runs are flagged, and their latencies are left out.',
  ],
  ['Failures', ({ failed }) => failed > 0, 'Latencies count only the transactions that succeeded.'],
  [
    'Stale endorsements',
    ({ stale }) => stale > 0,
    'Lagging peers alone endorsed some transactions, which would fail at commit if they read a changed key.',
  ],
];

/** What a reader must know before trusting the latencies. */
export function cautions(results: readonly StrategyResult[]): Content {
  return CAUTIONS.map(([title, applies, meaning]) => {
    const affected = results.filter(applies);
    const strategies = listed([...new Set(affected.map(({ strategy }) => strategyLabel(strategy)))]);
    const share = `${exact(affected.length)} of ${counted(results.length, 'run')}`;
    return affected.length > 0 && warning(markup`<b>${title}: ${share}</b> (${strategies}). ${meaning}`);
  });
}
