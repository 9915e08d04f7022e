import type { Row } from './csvRows';
import { InputError } from './inputError';
import { type Grid, jsonGrid } from './jsonGrid';
import { nameIndex } from './names';
import { pairsIn, type PairTable } from './pairs';
import { parseTable } from './table';
import { isBlank, isFigure } from './timeCell';

export interface Matrix {
  readonly values: number[][];
  readonly rowNames?: string[] | undefined;
  readonly columnNames?: string[] | undefined;
  /** The row and column of each cell that has no time. */
  readonly gaps?: [number, number][] | undefined;
  /** Present if the file had a row for each pair of hosts. */
  readonly pairs?: PairTable['pairs'] | undefined;
}

/** What stands in the top left corner, above the names of the rows. */
const corner = /^$|^(clients?|from|source|names?|id)$|^(clients?|from|source) ?[\\/]/i;

/** Reads a table of times, with or without names along its top and its left side, or one of pairs, or JSON. */
export function parseMatrix(text: string, file?: string): Matrix {
  if (isJson(text)) return withGaps(jsonGrid(text, file));
  const table = parseTable(text, file);
  const pairs = pairsIn(table, file);
  if (pairs) return pairs;
  const [first, ...rest] = table.rows;
  const numbered =
    rest.length > 0 && corner.test(first.cells[0] ?? '') && first.cells.slice(1).every((cell) => /^\d+$/.test(cell));
  const header = numbered ? first.cells : table.header;
  const rows = numbered ? rest : table.rows;

  // A column of text holds names or remarks. One slip in a column of figures must not turn it into one.
  const all = [...first.cells.keys()];
  const hasCorner = all.length > 1 && header !== undefined && corner.test(header[0] ?? '');
  const isText = all.map((column) => (column === 0 && hasCorner) || !rows.some(({ cells }) => isFigure(cells[column])));
  const columns = all.filter((column) => !isText[column]);
  const headsNames = (column: number): boolean =>
    (column === 0 || Boolean(header?.[column])) && corner.test(header?.[column] ?? '');
  const names = all.find((column) => isText[column] && headsNames(column)) ?? isText.indexOf(true);
  if (columns.length === 0) throw new InputError('no column of delays found', { file });
  const nameOf = ({ cells, line }: Row): string => {
    if (cells[names]) return cells[names];
    throw new InputError('this row has no name', { file, line });
  };
  const rowNames = names === -1 ? undefined : rows.map(nameOf);
  const columnNames = header && columns.map((column) => header[column] ?? '');
  if (rowNames && columnNames) {
    const timeAt = (row: Row, at: number): number | undefined =>
      isBlank(row.cells[at]) ? undefined : table.timeAt(row, at);
    return withGaps({ rowNames, columnNames, times: rows.map((row) => columns.map((column) => timeAt(row, column))) });
  }
  return {
    values: rows.map((row) => columns.map((column) => table.timeAt(row, column))),
    ...(rowNames && { rowNames }),
    ...(columnNames && { columnNames }),
  };
}

/** The line of the first row of a table that holds all these names. */
export function lineNaming(text: string, names: readonly string[]): number | undefined {
  const holds = ({ cells }: Row, name: string): boolean =>
    cells.some((cell) => cell.toLowerCase() === name.toLowerCase());
  return isJson(text) ? undefined : parseTable(text).rows.find((row) => names.every((name) => holds(row, name)))?.line;
}

function isJson(text: string): boolean {
  return /^\s*\{\s*"/.test(text);
}

/** A site is no distance from itself, and one direction stands in for the other. Other gaps matter only if they are used. */
function withGaps({ rowNames, columnNames, times }: Grid): Matrix {
  const [rowsNamed, columnsNamed] = [nameIndex(rowNames), nameIndex(columnNames)];
  const gaps: [number, number][] = [];
  const fill = (row: number, column: number): number => {
    const [[otherRow = -1], [otherColumn = -1]] = [
      rowsNamed(columnNames[column] ?? ''),
      columnsNamed(rowNames[row] ?? ''),
    ];
    const ms = otherRow === row ? 0 : times[otherRow]?.[otherColumn];
    if (ms === undefined) gaps.push([row, column]);
    return ms ?? 0;
  };
  const values = times.map((cells, row) => cells.map((ms, column) => ms ?? fill(row, column)));
  return { values, rowNames, columnNames, ...(gaps.length > 0 && { gaps }) };
}
