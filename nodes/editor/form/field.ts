import type { EditorWidgetTypedInputType, EditorWidgetTypedInputTypeDefinition } from 'node-red';
import type { Rule } from '../../rules/rule';

export { textOf } from '../../rules/rule';

export type InputType = EditorWidgetTypedInputType | EditorWidgetTypedInputTypeDefinition;

/** A dialog that is open. */
export interface Dialog<Settings> {
  readonly nodeId: string;
  readonly form: JQuery;
  /** The input of a property or a credential. */
  input(name: string): JQuery;
  /** What Done would save. */
  settings(): Settings;
  /** Calls back now, and whenever something in the form changes. */
  watch(listener: (settings: Settings) => void): void;
}

/** Takes the place of a plain input. */
export interface Widget {
  read(): unknown;
  dispose?(): void;
}

/** One saved property, and how it is edited. `registerNode` adds what its rule says. */
export interface Field<Settings> extends Rule<Settings> {
  /** What a new node has, and what the dialog shows when the property is missing. */
  readonly value: unknown;
  /** The type of config node that it names. */
  readonly configType?: string;
  /** Makes it a typed input, whose type is saved as the property `<name>Type`. Gets the saved literal, if any. */
  readonly types?: (literal: string) => InputType[];
  readonly prepare?: (dialog: Dialog<Settings>, name: string, saved: unknown) => Widget | undefined;
}

/** Every property of the contract must have its field. */
export type Fields<Settings> = { readonly [Name in keyof Settings]-?: Field<Settings> };

/** Node-RED replaces a whole value such as `${RATE}` with an environment variable. */
export function isPlaceholder(text: string): boolean {
  return /^\$(\{\w+\}|\(\w+\))$/.test(text);
}
