import { html } from '../elements';
import { type Field, type InputType, textOf } from '../form/field';

export interface Choice {
  readonly value: string;
  readonly label: string;
}

/** A saved value that is not on offer, such as a placeholder, must survive the dialog. */
function including(choices: readonly Choice[], value: string): Choice[] {
  return choices.some((choice) => choice.value === value) ? [...choices] : [...choices, { value, label: value }];
}

/** A typed input's literal type, as a menu. */
export function menuType(label: string, choices: readonly Choice[], saved: string): InputType {
  return { value: 'str', label, icon: 'fa fa-list-ul', options: including(choices, saved) };
}

/** A select whose options are known only when its dialog opens. */
export function selectField(byDefault: string, choices: () => readonly Choice[]): Field<object> {
  return {
    value: byDefault,
    prepare(dialog, name, saved) {
      const selected = textOf(saved) || byDefault;
      const options = including(choices(), selected).map(({ value, label }) => html('option', { value }, label));
      dialog.input(name).append(options).val(selected);
      return undefined;
    },
  };
}
