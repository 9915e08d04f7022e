#!/usr/bin/env node
import { printable } from '../report/textTable';
import { program } from './program';

// A reader such as `head` may close the pipe before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') fail(error);
});

program.parseAsync().catch(fail);

function fail(error: unknown): void {
  console.error(`error: ${printable(error instanceof Error ? error.message : String(error))}`);
  process.exitCode ??= 1;
}
