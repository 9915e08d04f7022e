import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';

const SIMULATED_CODE = ['policy', 'model', 'core', 'estimates', 'operators', 'strategies', 'sim'];

/** Whether a bundler has put this code into an application's file, so that the package's other files are not there. */
export const isBundled: boolean = !/[\\/]sweep[\\/]release\.[jt]s$/.test(__filename);

export function packageVersion(): string {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- An import would copy the manifest into dist.
  return (require('rx-endorse/package.json') as { version: string }).version;
}

/** Changes with the code that produces results, also between two builds under one version number. */
export function codeFingerprint(): string {
  const hash = createHash('sha256').update(packageVersion());
  (isBundled ? [__filename] : simulatedFiles()).forEach((file) => hash.update(readFileSync(file)));
  return hash.digest('hex');
}

function simulatedFiles(): string[] {
  const lib = join(__dirname, '..', '..');
  return readdirSync(lib, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith(extname(__filename)) && SIMULATED_CODE.includes(file.split(/[\\/]/)[0] ?? ''))
    .sort()
    .map((file) => join(lib, file));
}
