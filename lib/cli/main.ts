#!/usr/bin/env node
import { messageOf } from '../core/messageOf';
import { printable } from '../report/printable';
import { program } from './program';

// A reader such as `head` may close the pipe before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') fail(error);
});

// Its value cannot be optional, or `--report my.yaml` and `--report --json` would change their meaning.
const endsInBareReport = process.argv[2] === 'simulate' && process.argv.at(-1) === '--report';
program.parseAsync(endsInBareReport ? [...process.argv, 'report.html'] : process.argv).catch(fail);

function fail(error: unknown): void {
  console.error(`error: ${printable(messageOf(error))}`);
  process.exitCode ??= 1;
}
