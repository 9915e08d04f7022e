import { csvRows, detectDelimiter, type Row } from './csvRows';
import { InputError, quoted } from './inputError';
import { type DecimalMark, isNumber, markShownBy, readNumber } from './numbers';

/** A CSV file of times, as a spreadsheet or a script saves it. */
export interface Table {
  /** The last row without figures above the first row with some. */
  readonly header: readonly string[] | undefined;
  /** All as wide as the first. */
  readonly rows: readonly [Row, ...Row[]];
  /** The time in a cell, which may end in `ms`. Throws, naming the line, when there is none. */
  readonly timeAt: (row: Row, column: number) => number;
}

export function holdsTime(cell: string | undefined): boolean {
  return isNumber(withoutUnit(cell ?? ''));
}

/** Finds the separator, the decimal mark and the header; leaves out titles, comments and empty rows and columns. */
export function parseTable(text: string, file?: string, delimiter: string = detectDelimiter(text)): Table {
  const all = csvRows(text, delimiter, file);
  const start = all.findIndex(({ cells }) => cells.some(holdsTime));
  if (start === -1) throw new InputError('no numbers found', { file });
  const above = all[start - 1];
  const body = all.slice(start);

  const filled = new Set<number>();
  for (const { cells } of body) cells.forEach((cell, column) => cell !== '' && filled.add(column));
  const columns = [...filled].sort((a, b) => a - b);
  const narrowed = (row: Row): Row => ({ line: row.line, cells: columns.map((column) => row.cells[column] ?? '') });
  const short = body.find(({ cells }) => cells.length <= (columns.at(-1) ?? 0));
  if (short) {
    const problem = `this row has ${short.cells.length} of the table's ${(columns.at(-1) ?? 0) + 1} cells`;
    throw new InputError(problem, { file, line: short.line });
  }
  const rows = body.map(narrowed) as [Row, ...Row[]];
  const header = above && narrowed(above).cells;
  const mark = decimalMark(rows);

  return {
    header: header?.slice(1).every(Boolean) ? header : undefined,
    rows,
    timeAt: ({ cells, line }, column) => {
      const cell = withoutUnit(cells[column] ?? '');
      const fail = (problem: string): never => {
        throw new InputError(problem, { file, line });
      };
      if (!isNumber(cell)) fail(cell === '' ? `cell ${column + 1} is empty` : `${quoted(cell)} is not a number`);
      const used = markShownBy(cell) ?? mark ?? usualMark(cell, delimiter);
      const time = used && readNumber(cell, used);
      if (time === undefined) {
        return fail(`${quoted(cell)} could hold decimals or thousands; write ${cell}0 or ${cell.replace(/[.,]/, '')}`);
      }
      return time >= 0 ? time : fail(`${quoted(cell)} is negative, and a time cannot be`);
    },
  };
}

function withoutUnit(cell: string): string {
  return cell.replace(/\s?ms$/i, '');
}

/** The decimal mark that the table's figures show, if they agree on one. */
function decimalMark(rows: readonly Row[]): DecimalMark | undefined {
  const shown = new Set<DecimalMark | undefined>();
  for (const { cells } of rows) for (const cell of cells) shown.add(markShownBy(withoutUnit(cell)));
  if (shown.has('.') === shown.has(',')) return undefined;
  return shown.has('.') ? '.' : ',';
}

/** Semicolons go with decimal commas and other separators with points; a cell that goes against that is ambiguous. */
function usualMark(cell: string, delimiter: string): DecimalMark | undefined {
  const [usual, other] = delimiter === ';' ? ([',', '.'] as const) : (['.', ','] as const);
  return cell.includes(other) ? undefined : usual;
}
