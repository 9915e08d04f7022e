import { resolve } from 'node:path';

/** The checkout. These scripts run compiled, from dist/nodes/scripts. */
export const projectRoot: string = resolve(__dirname, '../../..');
