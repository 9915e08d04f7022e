import { csvRows, detectDelimiter } from './csvRows';
import { InputError, quoted } from './inputError';
import { foldKey, suggestion } from './keys';
import { parseTable, type Table } from './table';
import { holdsTime, isFigure, unitIn } from './timeCell';

/** Reads measured times: one to a line, all on one line, or a column of a table. */
export function parseSamples(text: string, file?: string, column?: string): number[] {
  const delimiter = detectDelimiter(text);
  const table = parseTable(text, file, delimiter === ',' && isLoneColumn(text, file) ? '' : delimiter);
  const [first] = table.rows;
  if (table.rows.length === 1 && !table.header) return first.cells.map((_, index) => table.timeAt(first, index));
  const index = columnOf(table, file, column);
  // A heading such as `latency (s)` or `duration_us` ends in the unit.
  const unitMs = unitIn(table.header?.[index]?.split(/[\s_/]|(?=[([])/).at(-1) ?? '');
  return table.rows.map((row) => table.timeAt(row, index, unitMs));
}

/** A spreadsheet saves one column with decimal commas as lines such as `12,5`, with no semicolon to give it away. */
function isLoneColumn(text: string, file: string | undefined): boolean {
  const lines = csvRows(text, ',', file);
  const start = lines.findIndex(({ cells }) => cells.some(holdsTime));
  const rows = lines.slice(start);
  if (lines[start - 1]?.cells.filter(Boolean).length === 2) return false;
  if (!rows.every(({ cells }) => /^[\d.]+(,\d+)?(\s?ms)?$/.test(cells.join(',')))) return false;
  const numbered =
    rows.length > 2 && rows.every(({ cells }, at) => Number(cells[0]) === Number(rows[0]?.cells[0]) + at);
  return start > 0 || !numbered;
}

function columnOf({ header, rows }: Table, file: string | undefined, name: string | undefined): number {
  const [{ cells, line }] = rows;
  if (name !== undefined) {
    const index = header?.findIndex((title) => foldKey(title) === foldKey(name)) ?? -1;
    if (index !== -1) return index;
    throw new InputError(`no column is headed ${quoted(name)}${suggestion(name, header ?? [])}`, { file });
  }
  const numeric = [...cells.keys()].filter((index) => isFigure(cells[index]));
  if (numeric.length === 1) return numeric[0] ?? 0;
  const remedy = header ? 'name the one to use with "column"' : 'add a header and name the one to use with "column"';
  throw new InputError(`${numeric.length} columns hold numbers; ${remedy}`, { file, line });
}
