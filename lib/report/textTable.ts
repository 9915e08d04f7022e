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
    body.reduce((width, row) => Math.max(width, row[index]?.length ?? 0), title.length),
  );
  const layOut = (cells: readonly string[]): string =>
    widths
      .map((width, index) => {
        const cell = cells[index] ?? '';
        return columns[index]?.align === 'right' ? cell.padStart(width) : cell.padEnd(width);
      })
      .join('  ')
      .trimEnd();
  return [titles, widths.map((width) => '-'.repeat(width)), ...body].map(layOut).join('\n');
}

/** Keeps a user's text on one line, and from steering the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}
