import { InputError } from './inputError';
import { holdsTime, parseTable } from './table';

export interface Matrix {
  readonly values: number[][];
  readonly rowNames?: string[] | undefined;
  readonly columnNames?: string[] | undefined;
}

/** What stands in the top left corner, above the names of the rows. */
const corner = /^$|^(clients?|from|source|names?|id)$|^(clients?|from|source) ?[\\/]/i;

/** Reads a table of times, with or without names along its top and its left side. */
export function parseMatrix(text: string, file?: string): Matrix {
  const table = parseTable(text, file);
  const [first, ...rest] = table.rows;
  const numbered =
    rest.length > 0 && corner.test(first.cells[0] ?? '') && first.cells.slice(1).every((cell) => /^\d+$/.test(cell));
  const header = numbered ? first.cells : table.header;
  const rows = numbered ? rest : table.rows;

  // One slip in the first column must not turn the whole of it into names.
  const named = (header && corner.test(header[0] ?? '')) === true || !rows.some(({ cells }) => holdsTime(cells[0]));
  const skip = named && first.cells.length > 1 ? 1 : 0;
  const values = rows.map((row) => row.cells.slice(skip).map((_, column) => table.timeAt(row, column + skip)));
  const unnamed = rows.find(({ cells }) => cells[0] === '');
  if (unnamed) throw new InputError('this row has no name', { file, line: unnamed.line });
  return {
    values,
    ...(skip > 0 && { rowNames: rows.map(({ cells }) => cells[0] ?? '') }),
    ...(header && { columnNames: header.slice(skip) }),
  };
}
