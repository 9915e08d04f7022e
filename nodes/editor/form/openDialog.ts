import { html } from '../elements';
import { type Dialog, type Field, textOf, type Widget } from './field';

export interface OpenDialog<Settings> extends Dialog<Settings> {
  /** The values that Node-RED cannot read from an input by itself. */
  widgetValues(): Partial<Settings>;
  dispose(): void;
}

/** Brings to life the form that Node-RED has just filled in from a node. */
export function openDialog<Settings extends object>(
  node: Settings & { readonly id: string },
  fields: ReadonlyMap<string, Field<Settings>>,
  prefix: 'node-input' | 'node-config-input',
): OpenDialog<Settings> {
  const input = (name: string): JQuery => $(`#${prefix}-${name}`);
  const form = input('name').closest('form').addClass('rx-endorse-form');
  const widgets = new Map<string, Widget>();
  const listeners: ((settings: Settings) => void)[] = [];

  const dialog: OpenDialog<Settings> = {
    nodeId: node.id,
    form,
    input,
    settings: () => ({
      ...(Object.fromEntries([...fields.keys()].map((name) => [name, read(input(name))])) as Settings),
      ...dialog.widgetValues(),
    }),
    widgetValues: () =>
      Object.fromEntries([...widgets].map(([name, widget]) => [name, widget.read()])) as Partial<Settings>,
    watch(listener) {
      listeners.push(listener);
      listener(dialog.settings());
    },
    dispose() {
      for (const widget of widgets.values()) widget.dispose?.();
    },
  };

  for (const [name, field] of fields) {
    showDefault(input(name), Reflect.get(node, name), field.value);
  }
  for (const [name, field] of fields) {
    const saved: unknown = Reflect.get(node, name);
    if (field.types) {
      const typeField = input(`${name}Type`);
      input(name).typedInput({ types: field.types(typeField.val() === 'str' ? textOf(saved) : ''), typeField });
    }
    const widget = field.prepare?.(dialog, name, saved);
    if (widget) widgets.set(name, widget);
    if (!field.configType && input(name).is('select')) select(input(name), textOf(saved) || textOf(field.value));
  }

  dialog.watch((settings) => {
    for (const [name, { when }] of fields) {
      if (when)
        input(name)
          .add(input(`${name}-list`))
          .closest('.form-row')
          .toggle(when(settings));
    }
  });
  form.on('input change', () => {
    const settings = dialog.settings();
    for (const listener of listeners) listener(settings);
  });
  return dialog;
}

function read(input: JQuery): unknown {
  return input.is(':checkbox') ? input.is(':checked') : input.val();
}

/** A flow may leave properties out. Opening and closing its dialog must not change what they mean. */
function showDefault(input: JQuery, saved: unknown, byDefault: unknown): void {
  if (saved !== undefined && saved !== '') return;
  if (input.is(':checkbox')) input.prop('checked', byDefault === true);
  else if (byDefault !== '' && (saved === undefined || input.is('[type=hidden]'))) input.val(textOf(byDefault));
}

/** A saved value that is not on offer, such as a placeholder, must survive the dialog. */
function select(menu: JQuery, value: string): void {
  if (menu.val(value).val() !== value) menu.append(html('option', { value }, value)).val(value);
}
