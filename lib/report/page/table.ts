import type { Column } from '../textTable';
import { type Content, type Markup, markup } from './markup';

/** A table that scrolls within its own box where the page is too narrow for it. */
export function table(label: string, columns: readonly Column[], rows: readonly (readonly Content[])[]): Markup {
  const alignment = (index: number): Content => columns[index]?.align === 'right' && markup` class="number"`;
  const head = columns.map(({ title }, index) => markup`<th scope="col"${alignment(index)}>${title}</th>`);
  const body = rows.map(
    (cells) => markup`<tr>${cells.map((cell, index) => markup`<td${alignment(index)}>${cell}</td>`)}</tr>\n`,
  );
  return markup`<div class="scroll" role="region" aria-label="${label}" tabindex="0">
<table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function numberColumns(...titles: readonly string[]): Column[] {
  return titles.map((title) => ({ title, align: 'right' }));
}
