#!/usr/bin/env node
import { messageOf } from '../core/messageOf';
import { printable } from '../report/printable';
import { program } from './program';

// A reader such as `head` may close the pipe before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') fail(error);
});

program.parseAsync().catch(fail);

function fail(error: unknown): void {
  console.error(`error: ${printable(messageOf(error))}`);
  process.exitCode ??= 1;
}
