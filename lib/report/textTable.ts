import stringWidth from 'string-width';
import { printable } from './printable';

export interface Column {
  readonly title: string;
  /** Defaults to `left`. */
  readonly align?: 'left' | 'right';
}

/** Lays out rows under a ruled header for a terminal. The text has no final line break. */
export function textTable(columns: readonly Column[], rows: readonly (readonly string[])[]): string {
  const titles = columns.map(({ title }) => printable(title));
  const body = rows.map((row) => row.map(printable));
  const widths = titles.map((title, index) =>
    body.reduce((width, row) => Math.max(width, stringWidth(row[index] ?? '')), stringWidth(title)),
  );
  const layOut = (cells: readonly string[]): string =>
    widths
      .map((width, index) => {
        const cell = cells[index] ?? '';
        const padding = ' '.repeat(width - stringWidth(cell));
        return columns[index]?.align === 'right' ? padding + cell : cell + padding;
      })
      .join('  ')
      .trimEnd();
  return [titles, widths.map((width) => '-'.repeat(width)), ...body].map(layOut).join('\n');
}
