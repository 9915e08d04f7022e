import { from, fromEvent, interval, lastValueFrom, merge, mergeMap, NEVER, takeUntil, takeWhile, tap } from 'rxjs';
import type { StrategyResult } from '../result';
import type { Journal } from './journal';
import { openPool } from './pool';
import type { Job } from './worker';

const PROGRESS_EVERY_MS = 200;

/** A run is one strategy in one cell. */
export interface Progress {
  /** The share of all transactions that is done, from 0 to 1. */
  readonly fraction: number;
  readonly runs: number;
  readonly runsDone: number;
  /** Of those done, the ones found in the resume file. */
  readonly runsResumed: number;
}

export interface Run extends Job {
  readonly finish: (result: StrategyResult) => void;
}

interface RunOptions {
  readonly workers: number;
  readonly signal: AbortSignal | undefined;
  readonly journal: Journal | undefined;
  readonly onProgress: ((progress: Progress) => void) | undefined;
}

/** Finishes every run, from the journal if it is there and on a pool if not. No thread outlives the call. */
export async function runAll(
  runs: readonly Run[],
  { workers, signal, journal, onProgress }: RunOptions,
): Promise<void> {
  const total = runs.reduce((sum, { scenario }) => sum + scenario.transactions, 0);
  const underWay = new Set<Int32Array>();
  let transactionsDone = 0;
  let runsDone = 0;

  function finish(run: Run, result: StrategyResult): void {
    transactionsDone += run.scenario.transactions;
    runsDone++;
    run.finish(result);
  }

  const remaining: Run[] = [];
  for (const run of runs) {
    const kept = journal?.find(run);
    if (kept) finish(run, kept);
    else remaining.push(run);
  }

  function report(): void {
    const done = [...underWay].reduce((sum, progress) => sum + Atomics.load(progress, 0), transactionsDone);
    onProgress?.({ fraction: done / total, runs: runs.length, runsDone, runsResumed: runs.length - remaining.length });
  }

  report();
  if (remaining.length === 0) return;
  const pool = await openPool(Math.min(workers, remaining.filter(({ own }) => typeof own !== 'function').length));

  async function perform(run: Run): Promise<{ run: Run; result: StrategyResult; progress: Int32Array }> {
    const progress = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    underWay.add(progress);
    const result = await pool.run({ scenario: run.scenario, strategy: run.strategy, own: run.own, progress });
    await journal?.add(run, result);
    return { run, result, progress };
  }

  const finished$ = from(remaining).pipe(
    mergeMap(perform, Math.max(workers, 1)),
    tap(({ run, result, progress }) => {
      underWay.delete(progress);
      finish(run, result);
    }),
  );
  const aborted$ = signal ? fromEvent(signal, 'abort') : NEVER;
  try {
    signal?.throwIfAborted();
    const changes$ = merge(finished$, interval(PROGRESS_EVERY_MS)).pipe(
      takeUntil(aborted$),
      tap(report),
      takeWhile(() => runsDone < runs.length),
    );
    await lastValueFrom(changes$, { defaultValue: undefined });
    signal?.throwIfAborted();
  } finally {
    await pool.close();
  }
}
