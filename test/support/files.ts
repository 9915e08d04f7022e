import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** Gives a suite a folder of its own. */
export function useFolder() {
  let folder: string;
  before(() => (folder = mkdtempSync(join(tmpdir(), 'rx-endorse-'))));
  after(() => rmSync(folder, { recursive: true }));
  const path = (name = '') => join(folder, name);
  const write = (name: string, content: string | Uint8Array) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
    return path(name);
  };
  return { path, write };
}

/** The message that a promise rejects with. */
export function refusalOf(promise: Promise<unknown>) {
  return promise.then(
    () => 'accepted',
    (error: Error) => error.message,
  );
}
