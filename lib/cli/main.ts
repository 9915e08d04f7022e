#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { printable } from '../report/textTable';
import { modelCommand } from './model';
import { policyCommand } from './policy';
import { peersCommand } from './peers';
import { reproduceCommand } from './reproduce';
import { simulateCommand } from './simulate';

// Each command loads what it needs only when it runs, so that --help stays quick.
const commands: Command[] = [
  // One command a line.
  simulateCommand,
  reproduceCommand,
  policyCommand,
  modelCommand,
  peersCommand,
];

const manifest = readFileSync(require.resolve('rx-endorse/package.json'), 'utf8');
const { version, description } = JSON.parse(manifest) as { version: string; description: string };
const program = new Command('rx-endorse').description(description).version(version);
for (const command of commands) program.addCommand(command);

// A reader such as `head` may close the pipe before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') fail(error);
});

program.parseAsync().catch(fail);

function fail(error: unknown): void {
  console.error(`error: ${printable(error instanceof Error ? error.message : String(error))}`);
  process.exitCode ??= 1;
}
