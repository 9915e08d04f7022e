import { resolve } from 'node:path';
import type { NodeAPI } from 'node-red';

/** Resolves a path as Node-RED's own file nodes do. */
export function resolvePath(RED: NodeAPI, path: string): string {
  const { fileWorkingDirectory = '' } = RED.settings as { fileWorkingDirectory?: string };
  return resolve(fileWorkingDirectory, path);
}
