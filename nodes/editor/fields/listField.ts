import { html } from '../elements';
import { type Column, problemInCell, type Row } from '../../rules/rule';
import { type Field, isPlaceholder, textOf } from '../form/field';

/** A list of rows of text. Its template has an `<ol>` whose id is that of the property's input, with `-list`. */
export function listField(columns: readonly Column[] = []): Field<object> {
  return {
    value: [],
    prepare(dialog, name, saved) {
      const list = dialog.input(`${name}-list`);
      const rowElements = (): HTMLElement[] => list.find('.rx-endorse-cells').toArray();
      const cellsOf = (row: HTMLElement): HTMLInputElement[] => [...row.querySelectorAll('input')];

      function refresh(): void {
        for (const [index, row] of rowElements().entries()) {
          for (const [position, cell] of cellsOf(row).entries()) {
            const column = columns[position];
            if (column) annotate(cell, column, index + 1);
          }
        }
      }

      const headings = columns.map(({ heading }) => html('span', {}, heading));
      list.editableList({
        header: $(html('div', { class: 'rx-endorse-headings' }, ...headings)),
        removable: true,
        scrollOnAdd: false,
        addItem(container, _index, row: Row) {
          const cells = columns.map(({ key, heading }) =>
            html('input', { type: 'text', name: key, value: textOf(row[key]), 'aria-label': heading }),
          );
          container.append(html('div', { class: 'rx-endorse-cells' }, ...cells));
          refresh();
          list.trigger('change');
        },
        removeItem() {
          refresh();
          list.trigger('change');
        },
      });
      list.editableList('addItems', Array.isArray(saved) ? structuredClone(saved as Row[]) : []);
      list.on('input', refresh);

      return {
        read: () =>
          rowElements().map((row) => {
            const filled = cellsOf(row).filter(({ value }) => value.trim() !== '');
            return Object.fromEntries(filled.map((cell) => [cell.name, cell.value.trim()]));
          }),
      };
    },
  };
}

function annotate(cell: HTMLInputElement, column: Column, row: number): void {
  const problem = problemInCell(column, cell.value, { isDeferred: isPlaceholder });
  cell.placeholder = column.placeholder(row);
  cell.title = problem ? `${column.heading} ${problem}` : cell.value;
  cell.classList.toggle('input-error', problem !== undefined);
}
