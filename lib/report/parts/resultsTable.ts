import type { LatencySummary } from '../../sim/result';
import type { RunResult } from '../../sim/sweep/results';
import { exact, measured, percent, strategyLabel, withInterval } from '../format';
import { type Content, type Markup } from '../page/markup';
import { badge } from '../page/page';
import { table } from '../page/table';
import type { Column } from '../textTable';

interface ResultColumn extends Column {
  readonly cell: (result: RunResult) => Content;
  /** Whether a run has anything to say here. A column that none has is left out. */
  readonly needed?: (result: RunResult) => boolean;
}

const NONE = measured(null);

/** A row for each run. */
export function resultsTable(results: readonly RunResult[]): Markup {
  const groups = [...new Set(results.flatMap((result) => Object.keys(result.groups)))];
  const mean = (summary: LatencySummary | undefined): string =>
    withInterval(summary?.meanMs ?? null, summary?.ci95Ms ?? null);
  const columns = [
    ...Object.keys(results[0]?.parameters ?? {}).map((key): ResultColumn => ({
      title: key,
      cell: ({ parameters }) => String(parameters[key]),
    })),
    { title: 'Strategy', cell: ({ strategy }: RunResult) => strategyLabel(strategy) },
    figure('Mean (ms)', (result) => (result.overloaded ? badge('overloaded', 'bad') : mean(result))),
    latency('p50 (ms)', ({ p50Ms }) => measured(p50Ms)),
    latency('p99 (ms)', ({ p99Ms }) => measured(p99Ms)),
    ...groups.map((name) => latency(`Mean, ${name} (ms)`, (result) => mean(result.groups[name]))),
    figure('Requests per transaction', ({ requestsPerTransaction }) => measured(requestsPerTransaction)),
    figure('Busiest peer', ({ peers }) => percent(peers.reduce((most, peer) => Math.max(most, peer.utilization), 0))),
    figure(
      'Saving over DSLM',
      ({ gainOverDslm }) => (gainOverDslm === null ? NONE : percent(gainOverDslm)),
      ({ gainOverDslm }) => gainOverDslm !== null,
    ),
    figure(
      'Failed',
      ({ failed }) => exact(failed),
      ({ failed }) => failed > 0,
    ),
    figure(
      'Stale',
      ({ stale }) => exact(stale),
      ({ stale }) => stale > 0,
    ),
  ].filter(({ needed }: ResultColumn) => !needed || results.some(needed));
  const rows = results.map((result) => columns.map(({ cell }) => cell(result)));
  return table('Results', columns, rows);
}

function figure(title: string, cell: ResultColumn['cell'], needed?: ResultColumn['needed']): ResultColumn {
  return { title, align: 'right', cell, needed };
}

function latency(title: string, cell: ResultColumn['cell']): ResultColumn {
  return figure(title, (result) => (result.overloaded ? NONE : cell(result)));
}
