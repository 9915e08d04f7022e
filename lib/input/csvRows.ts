import { CsvError, parse } from 'csv-parse/sync';
import { withoutFence } from './decodeText';
import { InputError } from './inputError';
import { inputLimits } from './limits';
import { isNumber } from './numbers';

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

/** A line that starts with `#`, unless that is a spreadsheet's error such as `#DIV/0!`. */
const comment = /^#(?![A-Z/0]+[!?]|N\/A).*/gm;

/** The separator that a `sep=` line names, or else the one that most rows of figures use. Empty for a lone column. */
export function detectDelimiter(text: string): string {
  const declared = /^"?sep=([^\n"])/i.exec(text)?.[1];
  if (declared !== undefined) return declared;
  const lines = text
    .slice(-1_000_000)
    .split('\n')
    .map((line) => line.replace(/"([^"]*)"/g, (_, cell: string) => (isNumber(cell) ? '0' : 'x')).trim())
    .filter((line) => /\d/.test(line) && !line.startsWith('#'))
    .slice(-200);
  const inMost = (test: (line: string) => boolean): boolean => lines.filter(test).length * 2 >= lines.length;
  const delimiter = [';', '\t', '|', ','].find((candidate) => inMost((line) => line.includes(candidate)));
  return delimiter ?? (inMost((line) => line.split(/ +/, 3).filter(isNumber).length > 1) ? ' ' : '');
}

/** The rows that hold anything, with their cells trimmed. */
export function csvRows(text: string, delimiter: string, file?: string): Row[] {
  const body = withoutFence(text)
    .replace(/^"?sep=.*/i, '')
    .replace(comment, '');
  let cells = 0;
  for (const character of body) if (character === delimiter || character === '\n') cells++;
  if (cells > inputLimits.tableCells) {
    throw new InputError(`more than the limit of ${inputLimits.tableCells} cells`, { file });
  }

  const rows: Row[] = [];
  try {
    parse(body, {
      delimiter: delimiter || '\0',
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      trim: delimiter !== ' ',
      on_record: (record, { lines }) => {
        const row = record.map((cell) => cell.trim());
        if (row.some(Boolean)) rows.push({ line: lines, cells: delimiter === ' ' ? row.filter(Boolean) : row });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const line = (rows.at(-1)?.line ?? 0) + 1;
    throw new InputError('a quotation mark is not closed, or text follows it', { file, line });
  }
  return rows;
}
