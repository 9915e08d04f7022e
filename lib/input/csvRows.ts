import { parse } from 'papaparse';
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

/** The marks around a cell of a Markdown table that is bold, italic or code. */
const emphasis = /^(\*{1,3}|_{1,3}|`)([^*_`].*)\1$/;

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
  let [line, offset] = [1, 0];
  const source = withoutPadding(body, delimiter);
  parse<string[]>(source, {
    delimiter: delimiter || '\0',
    newline: '\n',
    step: ({ data, errors, meta }) => {
      if (errors.length > 0) throw new InputError('a quotation mark is not closed, or text follows it', { file, line });
      const row = data.map((cell) => (delimiter === '|' ? cell.trim().replace(emphasis, '$2') : cell.trim()));
      if (row.some(Boolean)) rows.push({ line, cells: delimiter === ' ' ? row.filter(Boolean) : row });
      for (; offset < meta.cursor; offset++) if (source[offset] === '\n') line++;
    },
  });
  return rows;
}

/** The parser sees a quotation mark only at the very start of a cell, and allows nothing after the last one. */
function withoutPadding(text: string, delimiter: string): string {
  if (delimiter === ' ') return text.trimEnd();
  return text.trimEnd().replace(/ +/g, (blanks, at: number) => {
    const startsCell = at === 0 || text[at - 1] === delimiter || text[at - 1] === '\n';
    return startsCell ? '' : blanks;
  });
}
