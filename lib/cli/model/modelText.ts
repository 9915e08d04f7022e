import { type Column, textTable } from '../../report/textTable';
import type { Choice, ModelReport } from './modelReport';

const columns: readonly Column[] = [
  { title: 'asked', align: 'right' },
  { title: 'utilisation', align: 'right' },
  { title: 'latency ms', align: 'right' },
  { title: 'over best', align: 'right' },
];

export function modelText({ peers, needed, load, meanMs, best, choices }: ModelReport): string {
  const rows = choices.map((choice) => [
    String(choice.asked),
    finePercent(choice.utilization),
    choice.latencyMs === null ? 'unstable' : figure(choice.latencyMs),
    excess(choice, best),
  ]);
  const advice = best?.latencyMs
    ? `Best: ask ${best.asked} of ${peers}, for a mean latency of ${figure(best.latencyMs)} ms.`
    : `No choice is stable: the load must stay below ${Number((peers / needed).toPrecision(6))}.`;
  const title = `${needed} out of ${peers} at load ${load}, with a mean computation time of ${meanMs} ms`;
  return [title, textTable(columns, rows), advice].join('\n\n');
}

function excess(choice: Choice, best: Choice | null): string {
  if (choice === best) return 'best';
  // An equally good choice may lie a rounding error below the best.
  return choice.latencyMs && best?.latencyMs
    ? `+${finePercent(Math.max(choice.latencyMs / best.latencyMs - 1, 0))}`
    : '';
}

/** To a tenth, since neighbouring choices often differ by less than 1%. */
function finePercent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

function figure(ms: number): string {
  return ms < 1 ? ms.toPrecision(3) : ms.toFixed(2);
}
