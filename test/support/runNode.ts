import { execFile } from 'node:child_process';
import path from 'node:path';

export interface Run {
  readonly code: number | string;
  readonly stdout: string;
  readonly stderr: string;
}

export const ROOT = path.join(__dirname, '../..');

/** Runs Node in the project's folder until it exits by itself. */
export function runNode(args: readonly string[], env: NodeJS.ProcessEnv = {}): Promise<Run> {
  const options = { cwd: ROOT, env: { ...process.env, ...env }, timeout: 50_000 };
  return new Promise((resolve) => {
    execFile(process.execPath, args, options, (error, stdout, stderr) =>
      resolve({ code: error ? (error.signal ?? error.code!) : 0, stdout, stderr }),
    );
  });
}

/** Runs the built `rx-endorse` command. */
export const runCommand = (...args: string[]): Promise<Run> => runNode(['dist/lib/cli/main.js', ...args]);
