import type { EditorRED } from 'node-red';

/** What the editor has gained since its published types were written. */
interface Additions {
  readonly nodes: {
    registerType(type: string, definition: object): void;
    filterNodes(filter: { z: string }): { network?: unknown }[];
  };
  readonly workspaces: { active(): string };
  readonly user: { hasPermission(permission: string): boolean };
  readonly utils: { validateTypedProperty(value: string, type: string, options: object): true | string };
}

/** The editor's API, which Node-RED puts on the page before it loads any node. */
export const RED = (window as unknown as { RED: Additions & EditorRED }).RED;
