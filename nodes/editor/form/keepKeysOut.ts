import { looksLikeKey } from '../../rules/keys';
import { note } from '../elements';

/** Empties a field that a private key is pasted into, since Node-RED would save and export it even if it were invalid. */
export function keepKeysOut(form: JQuery): void {
  form.on('input change', 'input[type=text]', ({ target }) => {
    const input = target as HTMLInputElement;
    if (!looksLikeKey(input.value)) return;
    $(input).val('').trigger('change').trigger('keyup');
    form.find('.rx-endorse-key').remove();
    const warning = note('warning', 'That looked like a private key, and was removed. Paste a key under Private key.');
    $(input).closest('.form-row').after($(warning).addClass('rx-endorse-key'));
  });
}
