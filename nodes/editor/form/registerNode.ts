import type { NodeType, SettingsByType } from '../../contract/settings';
import { RULES } from '../../rules/rules';
import { RED } from '../red';
import type { Dialog, Field, Fields } from './field';
import { keepKeysOut } from './keepKeysOut';
import { type OpenDialog, openDialog } from './openDialog';
import { problemInField } from './validate';

/** How a node looks in the palette. A config node has none of this. */
interface Appearance {
  readonly color: string;
  /** The label of its input, unless it has none. */
  readonly input?: string;
  readonly outputs: readonly string[];
}

export interface NodeDefinition<Type extends NodeType, Settings = SettingsByType[Type]> {
  readonly type: Type;
  readonly appearance?: Appearance;
  readonly fields: Fields<Settings>;
  /** The names of its password credentials. */
  readonly credentials?: readonly string[];
  /** The label of a node without a name. Defaults to the type without its prefix. */
  readonly label?: (settings: Settings) => string | undefined;
  readonly prepare?: (dialog: Dialog<Settings>) => void;
  /** Called when the package is enabled in the palette, and when it is disabled or removed. */
  readonly onpaletteadd?: () => void;
  readonly onpaletteremove?: () => void;
}

/** Translates a definition into what `RED.nodes.registerType` takes. */
export function registerNode<Type extends NodeType>(definition: NodeDefinition<Type>): void {
  type Settings = SettingsByType[Type];
  type EditedNode = Settings & { readonly id: string; readonly name?: string };

  const { type, appearance, credentials } = definition;
  const shortName = type.replace('rx-endorse-', '');
  const rules: Partial<Record<string, object>> = RULES[type] ?? {};
  const fields = new Map<string, Field<Settings>>([
    ['name', { value: '' }],
    ...Object.entries<Field<Settings>>(definition.fields).map(
      ([name, field]) => [name, { ...field, ...rules[name] }] as const,
    ),
  ]);
  let dialog: OpenDialog<Settings> | undefined;

  function close(): void {
    dialog?.dispose();
    dialog = undefined;
  }

  function propertyOf(name: string, field: Field<Settings>): object {
    const { value, label, configType } = field;
    if (configType) return { value, label, type: configType, required: true };
    return {
      value,
      label,
      // Node-RED accepts a reason in place of `false` only from a function of two parameters.
      validate(this: EditedNode, candidate: unknown, options?: { label?: string }): true | string {
        const settings = dialog?.nodeId === this.id ? dialog.settings() : this;
        const problem = problemInField<Settings>(field, name, candidate, settings);
        return problem === undefined || `${options?.label ?? name} ${problem}`;
      },
    };
  }

  RED.nodes.registerType(type, {
    ...(appearance ? paletteEntry(shortName, appearance) : { category: 'config' }),
    defaults: Object.fromEntries([...fields].map(([name, field]) => [name, propertyOf(name, field)])),
    credentials: credentials && Object.fromEntries(credentials.map((name) => [name, { type: 'password' }])),
    paletteLabel: shortName,
    label(this: EditedNode): string {
      return this.name || definition.label?.(this) || shortName;
    },
    labelStyle(this: EditedNode): string {
      return this.name ? 'node_label_italic' : '';
    },
    oneditprepare(this: EditedNode): void {
      dialog = openDialog<Settings>(this, fields, appearance ? 'node-input' : 'node-config-input');
      keepKeysOut(dialog.form);
      definition.prepare?.(dialog);
    },
    oneditsave(this: EditedNode): void {
      Object.assign(this, dialog?.widgetValues());
      close();
    },
    oneditcancel: close,
    oneditdelete: close,
    onpaletteadd: definition.onpaletteadd,
    onpaletteremove: definition.onpaletteremove,
  });
}

function paletteEntry(shortName: string, { color, input, outputs }: Appearance): object {
  return {
    category: 'endorsement',
    color,
    icon: `rx-endorse-${shortName}.svg`,
    inputs: input === undefined ? 0 : 1,
    inputLabels: input,
    outputs: outputs.length,
    outputLabels: outputs,
  };
}
