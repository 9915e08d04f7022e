import { access, constants, mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError } from '../input/inputError';
import type { SavedResults } from '../sim/sweep/results';
import { resultsCsv } from './resultsCsv';

/** Contents by file name. */
export type ReportFiles = Readonly<Record<string, string>>;

const REASONS: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  EEXIST: 'a file has the name of this folder',
  ENOTDIR: 'a file has the name of a folder above it',
  EISDIR: 'a folder has the name of this file',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

/** The names end in `.results.*`, so that they never replace a scenario or a matrix that shares the report's name. */
export function dataFiles(stem: string, saved: SavedResults): ReportFiles {
  return { [`${stem}.results.json`]: `${JSON.stringify(saved)}\n`, [`${stem}.results.csv`]: resultsCsv(saved) };
}

/** Makes the folder, so that a place where no report can go is refused before a long run. */
export async function prepareFolder(folder: string): Promise<void> {
  await writing(folder, async () => {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK);
  });
}

export async function writeFiles(folder: string, files: ReportFiles): Promise<void> {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    await prepareFolder(dirname(path));
    await writing(path, () => writeFile(path, content));
  }
}

async function writing(file: string, write: () => Promise<void>): Promise<void> {
  try {
    await write();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`cannot write the report: ${REASONS[code] ?? message}`, { file });
  }
}
