import { printable } from '../report/printable';
import { answer } from '../report/scenario/answer';
import { type Column, textTable } from '../report/textTable';
import type { RunResult, SavedResults } from '../sim/sweep/results';

interface ResultColumn extends Column {
  readonly cell: (result: RunResult) => string;
}

const NONE = '-';

/** The results as a table for a terminal, under the scenario's name, and above notes and the report's opening. */
export function resultsText(saved: SavedResults): string {
  const { scenario, results, notes = [] } = saved;
  const columns = columnsFor(results);
  const table = textTable(
    columns,
    results.map((result) => columns.map(({ cell }) => cell(result))),
  );
  const legend = [
    '± is the 95% confidence interval of the mean.',
    results.some(({ overloaded }) => overloaded) &&
      'overloaded: queues at the peers grow, stand or swing without bound, so there is no steady latency.',
    results.some(({ failed }) => failed > 0) && 'Latencies count only the transactions that did not fail.',
    results.some(({ stale }) => stale > 0) && 'stale: endorsed by lagging peers alone.',
    ...notes.map(noteText),
  ];
  const description = scenario.description?.trim().split('\n').map(printable).join('\n');
  return [printable(scenario.name ?? ''), table, legend.filter(Boolean).join('\n'), ...answerLines(saved), description]
    .filter(Boolean)
    .join('\n\n');
}

export function answerLines({ scenario, results }: SavedResults): string[] {
  return answer(scenario, results).map(({ lead, rest }) => printable(lead + rest));
}

export function noteText(note: string): string {
  return `warning: ${printable(note)}`;
}

function columnsFor(results: readonly RunResult[]): ResultColumn[] {
  const figure = (title: string, cell: ResultColumn['cell']): ResultColumn => ({ title, align: 'right', cell });
  const latency = (title: string, of: (result: RunResult) => number | null | undefined): ResultColumn =>
    figure(title, (result) => (result.overloaded ? NONE : milliseconds(of(result))));
  const groups = new Set(results.flatMap((result) => Object.keys(result.groups)));
  const when = (test: (result: RunResult) => boolean, column: ResultColumn): ResultColumn[] =>
    results.some(test) ? [column] : [];

  return [
    ...Object.keys(results[0]?.parameters ?? {}).map((key): ResultColumn => ({
      title: key,
      cell: ({ parameters }) => String(parameters[key]),
    })),
    { title: 'strategy', cell: ({ strategy }) => strategy },
    figure('mean ms', ({ overloaded, meanMs }) => (overloaded ? 'overloaded' : milliseconds(meanMs))),
    latency('±', ({ ci95Ms }) => ci95Ms),
    latency('p50 ms', ({ p50Ms }) => p50Ms),
    latency('p99 ms', ({ p99Ms }) => p99Ms),
    figure('requests/tx', ({ requestsPerTransaction }) => requestsPerTransaction.toFixed(2)),
    ...when(
      ({ strategy }) => strategy === 'dslm',
      figure('gain over DSLM', ({ gainOverDslm }) =>
        gainOverDslm === null ? NONE : `${Math.round(100 * gainOverDslm)}%`,
      ),
    ),
    figure('failed', ({ failed }) => String(failed)),
    ...when(
      ({ stale }) => stale > 0,
      figure('stale', ({ stale }) => String(stale)),
    ),
    ...[...groups].map((name) => latency(`${name} ms`, (result) => result.groups[name]?.meanMs)),
  ];
}

function milliseconds(value: number | null | undefined): string {
  return value?.toFixed(2) ?? NONE;
}
