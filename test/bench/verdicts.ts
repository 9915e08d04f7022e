import os from 'node:os';
import { markdownTable } from '../network/markdown';

const MISSED = 'MISSED';

/** A measured figure beside the most or least that it may be. */
export function verdict(what: string, value: number, limit: { atMost: number } | { atLeast: number }, unit = 'x') {
  const show = (figure: number) => `${Number(figure.toPrecision(3))}${unit}`;
  const met = 'atMost' in limit ? value <= limit.atMost : value >= limit.atLeast;
  const target = 'atMost' in limit ? `at most ${show(limit.atMost)}` : `at least ${show(limit.atLeast)}`;
  return [what, target, show(value), met ? 'met' : MISSED];
}

export function printTable(title: string, titles: readonly string[], rows: readonly (string | number)[][]) {
  console.log(`## ${title}\n\n${markdownTable(titles, rows)}\n`);
}

/** The process exits with 1 if a target is missed. */
export function printVerdicts(rows: readonly string[][]) {
  if (rows.some((row) => row.at(-1) === MISSED)) process.exitCode = 1;
  printTable('Targets', ['figure', 'target', 'measured', ''], rows);
  console.log(`Node ${process.version} on ${os.availableParallelism()} cores (${os.cpus()[0]?.model.trim()}).`);
}
