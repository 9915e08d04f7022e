import { setImmediate } from 'node:timers/promises';
import type { StrategyResult } from '../result';
import { isBundled } from './release';
import { run, type Task } from './worker';

export interface Pool {
  readonly run: (task: Task) => Promise<StrategyResult>;
  /** Stops the runs under way, which then reject. */
  readonly close: () => Promise<void>;
}

/** Runs tasks on so many threads, or on this one for 0. A bundle has no file for threads to load. */
export async function openPool(threads: number): Promise<Pool> {
  if (threads === 0 || isBundled) {
    return { run: runHere, close: () => Promise.resolve() };
  }
  const { Piscina } = await import('piscina');
  const filename = require.resolve('./worker');
  const pool = new Piscina<Task, StrategyResult>({
    filename,
    name: 'run',
    minThreads: threads,
    maxThreads: threads,
    // The host's own flags, such as --inspect or --eval, are not for its workers. Run from source, they need a loader.
    execArgv: filename.endsWith('.ts') ? ['--require', require.resolve('tsx/cjs')] : [],
    recordTiming: false,
  });
  // A thread that fails also rejects its task, which is where the failure is reported.
  pool.on('error', () => undefined);
  return {
    // A function cannot be sent to another thread.
    run: (task) =>
      typeof task.own === 'function' ? runHere(task) : pool.run(task).catch((error: unknown) => explain(error, task)),
    close: () => pool.destroy(),
  };
}

/** The pause lets signals and timers in between runs. */
async function runHere(task: Task): Promise<StrategyResult> {
  return run(await setImmediate(task));
}

function explain(error: unknown, { strategy }: Task): never {
  if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
  const remedy = "lower the clients, load or transactions, or raise Node's --max-old-space-size";
  throw new Error(`a run of ${strategy} ran out of memory: ${remedy}`, { cause: error });
}
