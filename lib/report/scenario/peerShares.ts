import type { PeerResult } from '../../sim/result';
import type { RunResult } from '../../sim/sweep/results';
import { exact, percent, strategyLabel } from '../format';
import { type Content, type Markup, markup } from '../page/markup';
import { folded } from '../page/page';
import { numberColumns, table } from '../page/table';
import { groupRuns, type RunGroup, sample } from './cells';

const MOST_CELLS = 12;
const MOST_PEERS = 64;

const SHARES: readonly (readonly [string, Exclude<keyof PeerResult, 'id'>])[] = [
  ['Asked', 'askedShare'],
  ['Used', 'usedShare'],
  ['Utilisation', 'utilization'],
];

/** Whom each strategy asked, whose endorsements it used, and how busy that kept them. */
export function peerShares(results: readonly RunResult[]): Content {
  const { shown, note } = sample(groupRuns(results), MOST_CELLS, 'cells');
  return [
    markup`<p><b>Asked</b> is the share of transactions that sent a peer a request, and <b>used</b> the share that took
its endorsement. <b>Utilisation</b> is the work offered to it over its capacity: from 100%, its queue keeps growing.</p>`,
    note,
    shown.map((cell) => (shown.length === 1 ? tables(cell) : folded(cell.title, tables(cell)))),
  ];
}

function tables({ results }: RunGroup): Content {
  const { peers } = results[0];
  const busy = (index: number): number => Math.max(...results.map((result) => result.peers[index]?.utilization ?? 0));
  const rows = [...peers.keys()]
    .sort((a, b) => busy(b) - busy(a))
    .slice(0, MOST_PEERS)
    .sort((a, b) => a - b);
  const strategies = numberColumns(...results.map(({ strategy }) => strategyLabel(strategy)));
  const grids = SHARES.map(([title, key]) =>
    table(
      title,
      [{ title }, ...strategies],
      rows.map((index) => [
        peers[index]?.id,
        ...results.map((result) => shareBar(result.peers[index]?.[key] ?? 0, key === 'utilization')),
      ]),
    ),
  );
  return [
    peers.length > MOST_PEERS && markup`<p>The ${MOST_PEERS} busiest of ${exact(peers.length)} peers.</p>`,
    markup`<div class="side-by-side">${grids}</div>`,
  ];
}

function shareBar(share: number, isCapacity: boolean): Markup {
  const text = isCapacity && share >= 1 ? markup`<b class="bad">${percent(share)}</b>` : percent(share);
  return markup`<span class="share" style="--share:${Math.round(100 * Math.min(1, share))}%">${text}</span>`;
}
