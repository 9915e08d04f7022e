import type { NetworkCredentials } from '../../contract/settings';
import { looksLikeKey } from '../../rules/keys';
import { html } from '../elements';
import { type Field, textOf } from '../form/field';

const PEM_START = '-----BEGIN';

/**
 * A path, saved in the flow, or else PEM text, saved as the credential. A password input would join the text's lines,
 * so a text area writes to a hidden input, which also holds Node-RED's placeholder for a stored password.
 */
export function pemField(credential: keyof NetworkCredentials, { secret = false } = {}): Field<object> {
  return {
    value: '',
    prepare(dialog, name) {
      const path = dialog.input(name);
      const stored = dialog.input(credential);
      const toggle = html('button', { type: 'button', class: 'red-ui-button' });
      const area = html('textarea', {
        class: secret ? 'rx-endorse-pem rx-endorse-secret' : 'rx-endorse-pem',
        rows: 2,
        // A browser's spelling checker may send what it checks to a server.
        spellcheck: 'false',
        autocomplete: 'off',
        'aria-label': `${path.siblings('label').text().trim()} as PEM text`,
      });
      const kept = textOf(stored.val());
      let pasting = kept !== '';

      function update(): void {
        stored.val(pasting ? area.value || kept : '');
        path.toggle(!pasting);
        $(area).toggle(pasting);
        area.placeholder = kept ? 'Stored. Paste another to replace it.' : `${PEM_START} …`;
        toggle.textContent = pasting ? 'Use a file' : 'Paste';
      }

      toggle.addEventListener('click', () => {
        pasting = !pasting;
        update();
        (pasting ? $(area) : path).trigger('focus');
      });
      area.addEventListener('input', update);
      // A key pasted in place of its path would end up in the flow file.
      path.on('input', () => {
        if (!textOf(path.val()).includes(PEM_START) && !(secret && looksLikeKey(textOf(path.val())))) return;
        area.value = textOf(path.val());
        path.val('');
        pasting = true;
        update();
      });

      path.after(area, toggle);
      update();
      return undefined;
    },
  };
}
