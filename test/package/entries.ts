import path from 'node:path';
import manifest from '../../package.json';
import { ROOT } from '../support/runNode';

/** What users can import, and the built declarations of each. */
export const entries = Object.entries(manifest.exports).flatMap(([subpath, target]) =>
  typeof target === 'string'
    ? []
    : { name: path.posix.join(manifest.name, subpath), types: path.join(ROOT, target.types) },
);

/** `@scope/name` of `@scope/name/file`, and `name` of `name/file`. */
export const packageOf = (specifier: string): string =>
  specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
