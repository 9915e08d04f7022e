import type { Command } from 'commander';
import { MAX_WORKERS } from '../sim/sweep/workerLimit';
import { wholeNumberIn } from './numberFlags';
import { outputPath } from './outputPath';

export interface RunFlags {
  readonly workers?: number;
  /** A file for finished runs, or `false` to keep none. By default a sweep has one in the user's cache. */
  readonly resume?: string | false;
}

/** Adds the flags of every command that runs scenarios. */
export function withRunFlags(command: Command): Command {
  return command
    .option('--workers <count>', 'threads to run on (default: one for each core)', wholeNumberIn(0, MAX_WORKERS))
    .option(
      '--resume <file>',
      'keep finished runs in this file, and reuse them (default for a sweep: in your cache)',
      outputPath,
    )
    .option('--no-resume', 'neither keep nor reuse finished runs');
}
