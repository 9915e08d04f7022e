import type { SimulateSettings } from '../../contract/settings';
import { type Field, type InputType, textOf } from '../form/field';
import { RED } from '../red';

const TYPES: InputType[] = [
  { value: 'text', label: 'YAML or JSON, written below', icon: 'fa fa-file-text-o', hasValue: false },
  { value: 'file', label: 'file', icon: 'fa fa-folder-open-o' },
  'msg',
  'flow',
  'global',
];

/** Monaco throws if it is closed while it prepares a suggestion. */
const MONACO_OPTIONS = { inlineSuggest: { enabled: false } };

/** One property with two inputs: a code editor for a scenario's text, and a line for where else to find it. */
export const scenarioField: Field<SimulateSettings> = {
  value: 'network: s2\nload: 0.5\ntransactions: 20000\nstrategies: [open, rnd-half]\n',
  label: 'Scenario',
  required: ({ scenarioType }) => scenarioType === 'file',
  prepare(dialog, name, saved) {
    const type = dialog.input(`${name}Type`);
    const isText = (): boolean => type.val() === 'text';
    const source = dialog.input(`${name}-source`).val(isText() ? '' : textOf(saved));
    const editor = RED.editor.createEditor({
      id: dialog.input(`${name}-editor`).attr('id'),
      mode: 'ace/mode/yaml',
      value: isText() ? textOf(saved) : '',
      ...MONACO_OPTIONS,
    });

    source.typedInput({ types: TYPES, typeField: type });
    dialog.watch(() => {
      dialog.input(`${name}-editor`).closest('.form-row').toggle(isText());
      editor.resize();
    });
    return {
      read: () => (isText() ? editor.getValue() : source.typedInput('value')),
      dispose: () => editor.destroy(),
    };
  },
};
