import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import manifest from '../../package.json';
import { ROOT } from '../support/runNode';

/** Runs a program to its end, and gives what it printed. */
export async function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(program, args, { cwd, maxBuffer: 2 ** 24 })).stdout;
  } catch (error) {
    const { message, stdout } = error as Error & { stdout?: string };
    throw new Error(`${message}${stdout ?? ''}`, { cause: error });
  }
}

export function npm(cwd: string, ...args: string[]): Promise<string> {
  const cli = process.env.npm_execpath;
  if (!cli) throw new Error('Run this with npm run test:install');
  return run(cwd, process.execPath, cli, ...args);
}

/** The package `node` needs its script to fetch the program. Ours must work without a compiler or a script. */
const allowScripts = { ...manifest.allowScripts, node: true };

export function newProject(folder: string): void {
  fs.mkdirSync(folder);
  fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify({ private: true, allowScripts }));
}

/** Makes the folder a new project with these packages. */
export async function install(folder: string, ...packages: string[]): Promise<void> {
  newProject(folder);
  await npm(folder, 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages);
}

/** The program of the package `node`, once installed in the folder. */
export const nodeIn = (folder: string): string => path.join(folder, 'node_modules/node/bin/node');

/** Packs the checkout into the folder, and gives the tarball's path. */
export async function pack(folder: string): Promise<string> {
  const printed = await npm(ROOT, 'pack', '--pack-destination', folder);
  return path.join(folder, printed.trim().split('\n').at(-1)!);
}
