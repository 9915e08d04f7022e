import { execFile } from 'node:child_process';
import path from 'node:path';

export interface Run {
  readonly code: number | string;
  readonly stdout: string;
  readonly stderr: string;
}

export const ROOT = path.join(__dirname, '../..');
const USE_BUILD = path.join(__dirname, 'useBuild.cjs');

/** Runs Node in the project's folder until it exits by itself. */
export function runNode(args: readonly string[], env: NodeJS.ProcessEnv = {}): Promise<Run> {
  const options = { cwd: ROOT, env: { ...process.env, ...env }, timeout: 50_000 };
  const preloads = USE_BUILD in require.cache ? ['-r', USE_BUILD] : [];
  const all = args.flatMap((arg) => (arg === 'tsx/cjs' ? [arg, ...preloads] : arg));
  return new Promise((resolve) => {
    execFile(process.execPath, all, options, (error, stdout, stderr) =>
      resolve({ code: error ? (error.signal ?? error.code!) : 0, stdout, stderr }),
    );
  });
}

/** Runs the built `rx-endorse` command. */
export const runCommand = (...args: string[]): Promise<Run> => runNode(['dist/lib/cli/main.js', ...args]);
