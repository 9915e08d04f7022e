import { html } from '../elements';
import type { Field, InputType } from '../form/field';

export interface Choice {
  readonly value: string;
  readonly label: string;
}

/** A typed input's literal type, as a menu. It also offers the saved value, which may be one that it does not know. */
export function menuType(label: string, choices: readonly Choice[], saved: string): InputType {
  const others = choices.some(({ value }) => value === saved) ? [] : [{ value: saved, label: saved }];
  return { value: 'str', label, icon: 'fa fa-list-ul', options: [...choices, ...others] };
}

/** A select whose options are known only when its dialog opens. */
export function selectField(byDefault: string, choices: () => readonly Choice[]): Field<object> {
  return {
    value: byDefault,
    prepare(dialog, name) {
      dialog.input(name).append(choices().map(({ value, label }) => html('option', { value }, label)));
      return undefined;
    },
  };
}
