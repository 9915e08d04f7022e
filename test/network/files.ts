import fs from 'node:fs';
import path from 'node:path';

/** Writes JSON, which Fabric reads as YAML, so that a reader never sees half a file. */
export function save(file: string, value: unknown): string {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(`${file}.new`, JSON.stringify(value, null, 1));
  fs.renameSync(`${file}.new`, file);
  return file;
}
