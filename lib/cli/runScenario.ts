import { createHash } from 'node:crypto';
import { access, constants, mkdir, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { readStream } from '../input/readText';
import { ownNames, type OwnStrategies } from '../sim/ownStrategies';
import { parseScenario, readScenario, scenarioInFile } from '../sim/scenario/readScenario';
import type { Scenario } from '../sim/scenario/scenario';
import type { SavedResults } from '../sim/sweep/results';
import type { Progress } from '../sim/sweep/runAll';
import { simulateAll } from '../sim/sweep/simulate';
import { strategiesIn } from '../sim/sweep/strategyFiles';
import { progressBar } from './progressBar';
import type { RunFlags } from './runFlags';

/** What a shell reports for a process that the signal ended. */
const exitCodes = { SIGINT: 130, SIGTERM: 143 } as const;

/** Loads what each `--strategy FILE` or `--strategy FILE#EXPORT` names. */
export async function strategiesFrom(references: readonly string[] = []): Promise<OwnStrategies> {
  const entries = [];
  for (const reference of new Set(references)) {
    const [, file = reference, only] = /^(.+)#([\w$]+)$/.exec(reference) ?? [];
    entries.push(...Object.entries(await strategiesIn(file, only)));
  }
  ownNames(entries.map(([name]) => name));
  return Object.fromEntries(entries);
}

export async function scenarioFrom(file: string | undefined, strategyNames: readonly string[] = []): Promise<Scenario> {
  if (file === undefined) return parseScenario({});
  if (file !== '-') return readScenario(file, { strategyNames });
  return scenarioInFile(await readStream(process.stdin, 'standard input'), 'standard input', { strategyNames });
}

export async function runScenario(
  scenario: Scenario,
  flags: RunFlags = {},
  strategies?: OwnStrategies,
): Promise<SavedResults> {
  return (await runScenarios([scenario], flags, strategies))[0] as SavedResults;
}

/** Simulates for a command: with a progress bar, and so that the same command resumes an interrupted sweep. */
export async function runScenarios(
  scenarios: readonly Scenario[],
  { workers, resume }: RunFlags,
  strategies?: OwnStrategies,
): Promise<SavedResults[]> {
  const cached = resume === undefined ? await cacheFileFor(scenarios) : undefined;
  const resumeFile = resume || cached;
  const bar = progressBar('{runsDone}/{runs} runs');
  const interruption = new AbortController();
  let latest: Progress | undefined;

  function onProgress(progress: Progress): void {
    const { runsResumed, runs } = progress;
    if (!latest && runsResumed > 0) console.error(`Resuming: ${runsResumed} of ${runs} runs are already done.`);
    latest = progress;
    bar.update(progress);
  }

  function interrupt(signal: keyof typeof exitCodes): void {
    process.exitCode = exitCodes[signal];
    const kept =
      resumeFile && latest ? `; ${latest.runsDone} of ${latest.runs} runs are kept for the same command` : '';
    interruption.abort(new Error(`interrupted${kept}`));
  }

  // A blocked main thread could not answer a signal, so then the default of ending at once is better.
  if (workers !== 0) process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    const saved = await simulateAll(scenarios, {
      strategies,
      workers,
      resumeFile,
      onProgress,
      signal: interruption.signal,
    });
    if (cached) await rm(cached, { force: true });
    return saved;
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    bar.stop();
  }
}

/** Only a sweep gets one, and it runs without if the cache cannot be written. */
async function cacheFileFor(scenarios: readonly Scenario[]): Promise<string | undefined> {
  if (scenarios.every(({ sweep }) => Object.keys(sweep).length === 0)) return undefined;
  try {
    const directory = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'rx-endorse');
    await mkdir(directory, { recursive: true });
    await access(directory, constants.W_OK);
    return join(
      directory,
      `${createHash('sha256').update(JSON.stringify(scenarios)).digest('hex').slice(0, 24)}.jsonl`,
    );
  } catch {
    return undefined;
  }
}
