import type { LatencySummary } from '../sim/result';
import type { RunResult, SavedResults } from '../sim/sweep/results';
import { csvText, type CsvValue } from './csv';

const LATENCIES = ['meanMs', 'ci95Ms', 'p50Ms', 'p99Ms'] as const;
const FIGURES = ['requestsPerTransaction', 'gainOverDslm', 'transactions', 'failed', 'stale'] as const;
const PEER_FIGURES = ['askedShare', 'usedShare', 'utilization'] as const;

/** A row for each run. An overloaded run has no latencies, so that no spreadsheet averages them with the rest. */
export function resultsCsv({ results }: SavedResults): string {
  const groups = [...new Set(results.flatMap((result) => Object.keys(result.groups)))];
  const header = [
    ...runHeader(results),
    ...['load', 'transactionsPerSecond', 'overloaded', ...LATENCIES, ...FIGURES],
    ...groups.flatMap((group) => LATENCIES.map((key) => `groups.${group}.${key}`)),
  ];
  const rows = results.map((result) => {
    const latencies = (summary: LatencySummary | undefined): CsvValue[] =>
      LATENCIES.map((key) => (result.overloaded ? null : summary?.[key]));
    return [
      ...runCells(result),
      ...[result.load, result.transactionsPerSecond, result.overloaded, ...latencies(result)],
      ...FIGURES.map((key) => result[key]),
      ...groups.flatMap((group) => latencies(result.groups[group])),
    ];
  });
  return csvText(header, rows);
}

/** A row for each peer in each run. */
export function peersCsv({ results }: SavedResults): string {
  const rows = results.flatMap((result) =>
    result.peers.map((peer) => [...runCells(result), peer.id, ...PEER_FIGURES.map((key) => peer[key])]),
  );
  return csvText([...runHeader(results), 'peer', ...PEER_FIGURES], rows);
}

function runHeader([first]: readonly RunResult[]): string[] {
  return [...Object.keys(first?.parameters ?? {}).map((key) => `sweep.${key}`), 'strategy'];
}

function runCells({ parameters, strategy }: RunResult): CsvValue[] {
  return [...Object.values(parameters), strategy];
}
