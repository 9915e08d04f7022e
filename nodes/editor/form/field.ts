import type { EditorWidgetTypedInputType, EditorWidgetTypedInputTypeDefinition } from 'node-red';

export type InputType = EditorWidgetTypedInputType | EditorWidgetTypedInputTypeDefinition;

/** Says what is wrong with a value, as the end of a sentence that starts with the field's label. */
export type Check = (text: string) => string | undefined;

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

/** One saved property, and how it is edited. */
export interface Field<Settings> {
  /** What a new node has, and what the dialog shows when the property is missing. */
  readonly value: unknown;
  readonly label?: string;
  /** The type of config node that it names. */
  readonly configType?: string;
  /** Makes it a typed input, whose type is saved as the property `<name>Type`. Gets the saved literal, if any. */
  readonly types?: (literal: string) => InputType[];
  /** A field that does not apply is hidden, and never invalid. */
  readonly when?: (settings: Settings) => boolean;
  readonly required?: (settings: Settings) => boolean;
  /** For text that is neither blank nor a placeholder, nor the name of a property to read. */
  readonly check?: Check;
  /** For a value that is a list of rows. */
  readonly checkRows?: (rows: readonly Readonly<Record<string, unknown>>[]) => string | undefined;
  readonly prepare?: (dialog: Dialog<Settings>, name: string, saved: unknown) => Widget | undefined;
}

/** Every property of the contract must have its field. */
export type Fields<Settings> = { readonly [Name in keyof Settings]-?: Field<Settings> };

/** A saved number or text, as text. */
export function textOf(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

/** Node-RED replaces a whole value such as `${RATE}` with an environment variable. */
export function isPlaceholder(text: string): boolean {
  return /^\$(\{\w+\}|\(\w+\))$/.test(text);
}
