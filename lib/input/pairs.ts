import { mean } from 'simple-statistics';
import { byName } from './byName';
import { InputError } from './inputError';
import { inputLimits } from './limits';
import type { Table } from './table';
import { holdsTime, isBlank, isFigure, unitIn } from './timeCell';

/** Times between hosts, with a row for each sender and a column for each receiver. */
export interface PairTable {
  readonly values: number[][];
  readonly rowNames: string[];
  readonly columnNames: string[];
  readonly pairs: {
    /** The row and column of each pair that has no time. */
    readonly gaps: [number, number][];
    /** What the heading of the times says, if it does. */
    readonly roundTrip?: boolean | undefined;
  };
}

interface Columns {
  readonly from: number;
  readonly to: number;
  readonly time: number;
}

const FROM = /^(from|source|src|origin|client|site|probe|local)( (host|hostname|name|site|ip|addr|address))?$/;
const TO = /^(to|target|dst|dest|destination|peer|host|server|remote)( (host|hostname|name|site|ip|addr|address))?$/;
/** The best heading for a time first. */
const TIMES = [/\b(avg|average|mean)\b/, /\b(median|p50)\b/, /\b(rtt|round ?trip|ping|latency|delay|time|ms)\b/];
const NO_TIME = /\b(min|max|best|worst|mdev|std|stdev|stddev|jitter|loss|count|seq|stamp|p9\d+)\b/;

/**
 * Reads a table with a row for each pair of hosts, such as `from,to,rtt`, or gives `undefined` for any other table.
 * Repeated pairs are averaged. Where hosts measure each other, one direction stands in for the other.
 */
export function pairsIn(table: Table, file?: string): PairTable | undefined {
  const headings = table.header?.map(plainWords);
  const columns = headings ? headedColumns(headings, table) : bareColumns(table);
  if (!columns) return undefined;

  const times = timesIn(table, columns, headings?.[columns.time]?.split(' ').map(unitIn).find(Boolean), file);
  const senders = [...times.keys()];
  const receivers = new Set([...times.values()].flatMap((row) => [...row.keys()]));
  const mutual = senders.some((name) => receivers.has(name));
  const columnNames = [...new Set([...receivers, ...(mutual ? senders : [])])].sort(byName);
  if ((mutual ? columnNames : senders).length * columnNames.length > inputLimits.tableCells) {
    throw new InputError(`more than the limit of ${inputLimits.tableCells} pairs of hosts`, { file });
  }

  const measured = (from: string, to: string): number | undefined => {
    const samples = times.get(from)?.get(to);
    // Sorted, since a sum's last digit depends on its order.
    return samples?.length ? mean(samples.toSorted((a, b) => a - b)) : undefined;
  };
  const rowOf = (from: string): (number | undefined)[] =>
    columnNames.map((to) => measured(from, to) ?? measured(to, from) ?? (from === to ? 0 : undefined));
  const reached = mutual ? columnNames.filter((name) => !rowOf(name).includes(undefined)) : [];
  const rowNames = [...new Set([...senders, ...reached])].sort(byName);
  const rows = rowNames.map(rowOf);
  const gaps = rows.flatMap((row, at) =>
    row.flatMap((ms, column): [number, number][] => (ms === undefined ? [[at, column]] : [])),
  );
  const roundTrip = headings && holdsRoundTrips(headings[columns.time] as string);
  return {
    values: rows.map((row) => row.map((ms) => ms ?? 0)),
    rowNames,
    columnNames,
    pairs: { gaps, ...(roundTrip !== undefined && { roundTrip }) },
  };
}

function timesIn(table: Table, columns: Columns, unitMs?: number, file?: string): Map<string, Map<string, number[]>> {
  const times = new Map<string, Map<string, number[]>>();
  // One spelling of each host, whatever the order of the rows.
  const written = new Set(table.rows.flatMap(({ cells }) => [cells[columns.from] ?? '', cells[columns.to] ?? '']));
  const spellings = new Map([...written].sort().map((name) => [name.toLowerCase(), name]));
  for (const row of table.rows) {
    const [from, to] = [columns.from, columns.to].map((at) => spellings.get(row.cells[at]?.toLowerCase() ?? ''));
    if (!from || !to) throw new InputError('this row must name two hosts', { file, line: row.line });
    const ofSender = times.get(from) ?? new Map<string, number[]>();
    const samples = ofSender.get(to) ?? [];
    times.set(from, ofSender.set(to, samples));
    if (!isBlank(row.cells[columns.time])) samples.push(table.timeAt(row, columns.time, unitMs));
  }
  return times;
}

function headedColumns(headings: readonly string[], { rows }: Table): Columns | undefined {
  const [from, to] = [FROM, TO].map((words) => headings.findIndex((each) => words.test(each))) as [number, number];
  const figures = [...headings.keys()].filter(
    (at) => at !== from && at !== to && rows.some(({ cells }) => holdsTime(cells[at])),
  );
  const [time] = TIMES.flatMap((words) =>
    figures
      .filter((at) => words.test(headings[at] as string) && !NO_TIME.test(headings[at] as string))
      // A bare "time" beside "rtt" is the time of day.
      .sort((a, b) => Number(headings[a] === 'time') - Number(headings[b] === 'time')),
  );
  return from === -1 || to === -1 || time === undefined ? undefined : { from, to, time };
}

/** Without a header, two names and a figure are pairs if a first name comes again. Else the second is a remark. */
function bareColumns({ rows }: Table): Columns | undefined {
  const fits = rows.every(({ cells }) => cells.length === 3 && !isFigure(cells[0]) && !isFigure(cells[1]));
  return fits && new Set(rows.map(({ cells }) => cells[0])).size < rows.length
    ? { from: 0, to: 1, time: 2 }
    : undefined;
}

function holdsRoundTrips(heading: string): boolean | undefined {
  if (/\bone ?way\b/.test(heading)) return false;
  return /\b(rtt|round ?trip|ping)\b/.test(heading) || undefined;
}

/** `avgRtt`, `avg_rtt` and `Avg. RTT` are the same words. */
function plainWords(heading: string): string {
  return heading
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}
