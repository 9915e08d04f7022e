import { execFile, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from '../support/runNode';

/** A program and its arguments. */
export type CommandLine = readonly [string, ...string[]];

const EXAMPLES = path.join(ROOT, 'examples/proxy');

export const hasMaven = (): boolean => spawnSync('mvn', ['--version']).status === 0;
export const hasGo = (): boolean => spawnSync('go', ['version']).status === 0;

/** Fetches the Java example's libraries, and gives the command that runs a source file with them. */
export async function javaCommand(
  scratch: string,
  source = path.join(EXAMPLES, 'java/App.java'),
): Promise<CommandLine> {
  const list = path.join(scratch, 'classpath.txt');
  const goal = ['--batch-mode', '--quiet', 'dependency:build-classpath', `-Dmdep.outputFile=${list}`];
  await promisify(execFile)('mvn', goal, { cwd: path.join(EXAMPLES, 'java') });
  return ['java', '-cp', fs.readFileSync(list, 'utf8'), source];
}

/** Builds the Go example, and gives the command that runs it. */
export async function goCommand(scratch: string): Promise<CommandLine> {
  const program = path.join(scratch, 'go-example');
  await promisify(execFile)('go', ['build', '-buildvcs=false', '-o', program, '.'], { cwd: path.join(EXAMPLES, 'go') });
  return [program];
}
