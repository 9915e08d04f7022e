import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';

const SIMULATED_CODE = ['policy', 'model', 'core', 'estimates', 'operators', 'strategies', 'sim'];

export function packageVersion(): string {
  return (JSON.parse(readFileSync(require.resolve('rx-endorse/package.json'), 'utf8')) as { version: string }).version;
}

/** Changes with the code that produces results, also between two builds under one version number. */
export function codeFingerprint(): string {
  const lib = join(__dirname, '..', '..');
  const hash = createHash('sha256').update(packageVersion());
  readdirSync(lib, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith(extname(__filename)) && SIMULATED_CODE.includes(file.split(/[\\/]/)[0] ?? ''))
    .sort()
    .forEach((file) => hash.update(readFileSync(join(lib, file))));
  return hash.digest('hex');
}
