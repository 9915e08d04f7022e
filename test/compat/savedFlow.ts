import fs from 'node:fs';
import path from 'node:path';
import type { Flow } from '../flows/support/flowFiles';

/** A flow with every node and property, as the first release's editor saved it. Never edit it: add another. */
export const savedFlow: Flow = JSON.parse(fs.readFileSync(path.join(__dirname, 'flows-1.json'), 'utf8'));

/** Two drawings with the nodes that the second release added, as it shipped them. Never edit it either. */
export const savedDrawings: Flow = JSON.parse(fs.readFileSync(path.join(__dirname, 'flows-1-drawn.json'), 'utf8'));

/** Makes the folder the user directory that it was saved in. Its credentials are throwaway test keys. */
export function restoreSavedFlow(userDir: string): void {
  fs.copyFileSync(path.join(__dirname, 'flows-1.json'), path.join(userDir, 'flows.json'));
  fs.copyFileSync(path.join(__dirname, 'flows-1_cred.json'), path.join(userDir, 'flows_cred.json'));
  fs.writeFileSync(path.join(userDir, '.config.runtime.json'), JSON.stringify({ _credentialSecret: 'not a secret' }));
}
