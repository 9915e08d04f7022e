// `npm run api`: records additions to the public API, and with --breaking also removals and changes.
import { readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { changesBetween, describeChanges, formatRecord, RECORD } from './record';
import { readSurface } from './surface';

const { breaking } = parseArgs({ options: { breaking: { type: 'boolean' } } }).values;
const current = formatRecord(readSurface().sections);
const changes = changesBetween(readFileSync(RECORD, 'utf8'), current);

console.log(describeChanges(changes) || 'The public API is as recorded.');
if (changes.broken.length === 0 || breaking) writeFileSync(RECORD, current);
else process.exitCode = 1;
