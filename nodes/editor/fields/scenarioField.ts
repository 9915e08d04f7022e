import type { SimulateSettings } from '../../contract/settings';
import { withoutKeys } from '../../rules/keys';
import { problemInScenario } from '../adminApi';
import { html, note } from '../elements';
import { askAsTyped } from '../form/askAsTyped';
import { type Field, type InputType, isPlaceholder, textOf } from '../form/field';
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

/** What the runtime found wrong with each text. Only it can read a scenario, and a field's check cannot wait. */
const problems = new Map<string, string>();

async function review(settings: SimulateSettings): Promise<string | undefined> {
  const problem = await problemInScenario(settings);
  const text = textOf(settings.scenario).trim();
  if (problem === undefined) problems.delete(text);
  else problems.set(text, `is wrong: ${problem}`);
  return problem;
}

/** One property with two inputs: a code editor for a scenario's text, and a line for where else to find it. */
export const scenarioField: Field<SimulateSettings> = {
  value: 'network: s2\nload: 0.5\ntransactions: 20000\nstrategies: [open, rnd-half]\n',
  check: (text) => problems.get(text),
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

    const read = (): string => (isText() ? editor.getValue() : source.typedInput('value'));
    const feedback = html('div', { class: 'rx-endorse-scenario', role: 'status' });
    const ask = askAsTyped(review, (problem) => feedback.replaceChildren(...(problem ? [note('bad', problem)] : [])));
    const recheck = (): void => {
      const scenario = read();
      const scenarioType = isPlaceholder(scenario) ? 'msg' : (type.val() as SimulateSettings['scenarioType']);
      ask({ scenario, scenarioType });
    };

    source.typedInput({ types: TYPES, typeField: type });
    dialog.form.append(feedback);
    editor.on('change', recheck);
    dialog.watch(recheck);
    dialog.watch(() => {
      dialog.input(`${name}-editor`).closest('.form-row').toggle(isText());
      editor.resize();
    });
    return {
      read: () => withoutKeys(read()),
      dispose: () => editor.destroy(),
    };
  },
};
