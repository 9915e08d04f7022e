import { stringify } from '../bundled/csv';

export type CsvValue = string | number | boolean | null | undefined;

/**
 * A table as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe, and the byte-order mark
 * makes Excel read the file as UTF-8.
 */
export function csvText(header: readonly string[], rows: readonly (readonly CsvValue[])[]): string {
  return stringify([header, ...rows], {
    bom: true,
    escape_formulas: true,
    // Where the separator is a semicolon, an unquoted one would start a cell that escaped the rule above.
    quoted_match: /[;\t]/,
    cast: { boolean: String },
  });
}
