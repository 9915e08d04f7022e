import { parseDocument, type Path } from './document';
import { InputError, quoted } from './inputError';
import { isRecord } from './keys';
import { inputLimits } from './limits';
import { parseNumber } from './numbers';
import { holdsTime, isBlank, withoutUnit } from './timeCell';

/** Times between named sites, some of which may be missing. */
export interface Grid {
  readonly rowNames: string[];
  readonly columnNames: string[];
  readonly times: (number | undefined)[][];
}

type Rows = Record<string, Record<string, unknown>>;

/** Reads `{ "from": { "to": ms } }`, which may lie inside other keys, such as `data`. */
export function jsonGrid(text: string, file?: string): Grid {
  const { value, placeOf } = parseDocument(text, file);
  const [found, second] = tablesIn(value, []);
  if (!found) throw new InputError('no table of delays found, such as {"from": {"to": 30}}', { file });
  if (second) throw new InputError('a second table of delays starts here; a file holds one', placeOf(second.path));

  const { rows, path } = found;
  const rowNames = Object.keys(rows);
  const columnNames = [...new Set(Object.values(rows).flatMap(Object.keys))];
  if (rowNames.length * columnNames.length > inputLimits.tableCells) {
    throw new InputError(`more than the limit of ${inputLimits.tableCells} pairs of hosts`, { file });
  }
  const timeAt = (from: string, row: Rows[string], to: string): number | undefined => {
    const cell = Object.hasOwn(row, to) ? textOf(row[to]) : '';
    const ms = parseNumber(withoutUnit(cell));
    if (isBlank(cell) || (ms !== undefined && ms >= 0)) return ms;
    throw new InputError(`${quoted(cell)} is not a time`, placeOf([...path, from, to]));
  };
  const times = Object.entries(rows).map(([from, row]) => columnNames.map((to) => timeAt(from, row, to)));
  return { rowNames, columnNames, times };
}

function tablesIn(value: unknown, path: Path): { rows: Rows; path: Path }[] {
  if (!isRecord(value)) return [];
  const rows = Object.values(value);
  if (rows.every(isRecord)) {
    const cells = rows.flatMap((row) => Object.values(row));
    if (!cells.some(isRecord) && cells.map(textOf).some(holdsTime)) return [{ rows: value as Rows, path }];
  }
  return Object.entries(value).flatMap(([key, inner]) => tablesIn(inner, [...path, key]));
}

function textOf(cell: unknown): string {
  return typeof cell === 'string' ? cell : JSON.stringify(cell);
}
