import type { Row } from './csvRows';
import { InputError } from './inputError';
import { pairsIn, type PairTable } from './pairs';
import { parseTable } from './table';
import { isFigure } from './timeCell';

export interface Matrix {
  readonly values: number[][];
  readonly rowNames?: string[] | undefined;
  readonly columnNames?: string[] | undefined;
  /** Present if the file had a row for each pair of hosts. */
  readonly pairs?: PairTable['pairs'] | undefined;
}

/** What stands in the top left corner, above the names of the rows. */
const corner = /^$|^(clients?|from|source|names?|id)$|^(clients?|from|source) ?[\\/]/i;

/** Reads a table of times, with or without names along its top and its left side, or one of pairs. */
export function parseMatrix(text: string, file?: string): Matrix {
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
  return {
    values: rows.map((row) => columns.map((column) => table.timeAt(row, column))),
    ...(names !== -1 && { rowNames: rows.map(nameOf) }),
    ...(header && { columnNames: columns.map((column) => header[column] ?? '') }),
  };
}
