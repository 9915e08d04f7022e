import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Entry } from './entry';

/**
 * The file that a path in a profile stands for. A relative one is sought beside the profile, then in the working
 * directory, where Fabric's older SDKs and Caliper look.
 */
export function referencedFile(path: string, entry: Entry): string {
  const folder = dirname(entry.source.file);
  const candidates = [path, path.replaceAll('\\', '/')].flatMap((each) => [resolve(folder, each), resolve(each)]);
  return candidates.find((file) => existsSync(file)) ?? entry.fail(`no such file: ${resolve(folder, path)}`);
}
