import { csvRows, detectDelimiter, type Row } from './csvRows';
import { InputError, quoted } from './inputError';
import { type DecimalMark, isNumber, markShownBy, readNumber } from './numbers';
import { holdsTime, isBlank, isFigure, unitIn, withoutUnit } from './timeCell';

/** A CSV file of times, as a spreadsheet or a script saves it. */
export interface Table {
  /** The last row without figures above the first row with some. */
  readonly header: readonly string[] | undefined;
  /** All as wide as the first. */
  readonly rows: readonly [Row, ...Row[]];
  /** The ms in a cell, whose unit is `unitMs` unless it or a row of units says otherwise. Throws if it holds none. */
  readonly timeAt: (row: Row, column: number, unitMs?: number) => number;
}

const summaryLabel = /^(grand total|totals?|sum|mean|average|median):?$/i;
const ipAddress = /^\d{1,3}(\.\d{1,3}){3}$/;

/** Finds the separator, the decimal mark and the header; leaves out titles, comments, totals and empty rows and columns. */
export function parseTable(text: string, file?: string, delimiter: string = detectDelimiter(text)): Table {
  const all = csvRows(text, delimiter, file);
  if (!all.some(({ cells }) => cells.some(holdsTime))) throw new InputError('no numbers found', { file });
  const start = firstOfBody(all);
  const unitRow = start > 1 && holdsUnits(all[start - 1]) ? all[start - 1] : undefined;
  const above = all[start - (unitRow ? 2 : 1)];
  const body = all.slice(start);
  while (body.length > 1 && body.at(-1)?.cells.some((cell) => summaryLabel.test(cell))) body.pop();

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
  const header = above && narrowed(withCorner(above, body)).cells;
  const isHeaded = (title: string, column: number): boolean =>
    column === 0 || title !== '' || !rows.some(({ cells }) => isFigure(cells[column]));
  const mark = decimalMark(rows);
  const units = unitRow && narrowed(unitRow).cells.map(unitIn);

  return {
    header: header?.every(isHeaded) && (header.length === 1 || header.slice(1).some(Boolean)) ? header : undefined,
    rows,
    timeAt: ({ cells, line }, column, unitMs = 1) => {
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
      const scale = cell === cells[column] ? (units?.[column] ?? unitMs) : 1;
      return time >= 0 ? time * scale : fail(`${quoted(cell)} is negative, and a time cannot be`);
    },
  };
}

/** The first row with a figure, or one above it that names two hosts and lost its ping. */
function firstOfBody(rows: readonly Row[]): number {
  let start = rows.findIndex(({ cells }) => cells.some(isFigure));
  const { cells: model } = rows[start] as Row;
  const isName = (cell?: string): boolean => !isBlank(cell) && !isFigure(cell) && !/^[-:=]+$/.test(cell ?? '');
  const isLost = (row?: Row): boolean => model.every((cell, at) => (isName(cell) ? isName : isBlank)(row?.cells[at]));
  while (model.filter(isName).length > 1 && isLost(rows[start - 1])) start--;
  return start;
}

/** R and others leave out the cell above the names of the rows. */
function withCorner(header: Row, [first]: readonly Row[]): Row {
  const { length } = header.cells;
  const lacksCorner = length > 1 && first?.cells.length === length + 1 && first.cells.slice(1).every(isFigure);
  return lacksCorner && !isFigure(first.cells[0]) ? { ...header, cells: ['', ...header.cells] } : header;
}

/** A row of units under the header, or the rule of a Markdown table. */
function holdsUnits(row: Row | undefined): boolean {
  return row?.cells.every((cell) => /^[-:=]*$/.test(cell) || unitIn(cell) !== undefined) ?? false;
}

/** The decimal mark that the table's figures show, if they agree on one. */
function decimalMark(rows: readonly Row[]): DecimalMark | undefined {
  const shown = new Set<DecimalMark | undefined>();
  for (const { cells } of rows)
    for (const cell of cells) if (!ipAddress.test(cell)) shown.add(markShownBy(withoutUnit(cell)));
  if (shown.has('.') === shown.has(',')) return undefined;
  return shown.has('.') ? '.' : ',';
}

/** Semicolons go with decimal commas and other separators with points; a cell that goes against that is ambiguous. */
function usualMark(cell: string, delimiter: string): DecimalMark | undefined {
  const [usual, other] = delimiter === ';' ? ([',', '.'] as const) : (['.', ','] as const);
  return cell.includes(other) ? undefined : usual;
}
