import { readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { InputError } from '../../input/inputError';
import { normalizePem, readPem } from '../../input/pem';
import type { Pem } from '../options';

/** PEM itself, or the path of a PEM file or of a folder of them, such as an MSP's `signcerts` or `keystore`. */
export type PemSource = Pem | { readonly path: string };

/** What a source holds of one kind, such as certificates. */
export interface Found<T> {
  readonly items: readonly T[];
  /** The error for a source that lacks what was wanted. It tells of the files that could not be read. */
  readonly refusal: (problem: string) => InputError;
}

const FILES_NAMED = 3;

/** Parses every block that `parse` takes, and passes over the rest. Errors call a source without a path `name`. */
export async function findIn<T>(source: PemSource, name: string, parse: (block: string) => T): Promise<Found<T>> {
  const file = isPath(source) ? source.path : name;
  const unread: string[] = [];
  let pem = '';
  const names = isPath(source) ? await readdir(file).catch(() => undefined) : undefined;
  if (!names) pem = isPath(source) ? await readPem(file) : normalizePem(source, { file });
  for (const each of names ? await filesAmong(names, file) : []) {
    try {
      pem += await readPem(path.join(file, each));
    } catch (error) {
      unread.push(`${each}: ${(error as InputError).problem}`);
    }
  }
  const items = pem.split(/(?=-----BEGIN )/).flatMap((block) => {
    try {
      return [parse(block)];
    } catch {
      return [];
    }
  });
  const note = unread.length > 0 ? ` (${unread.slice(0, FILES_NAMED).join('; ')})` : '';
  return { items, refusal: (problem) => new InputError(problem + note, { file }) };
}

/** Links are followed, since a mounted secret is made of them. Reading a pipe would wait for ever. */
async function filesAmong(names: readonly string[], folder: string): Promise<string[]> {
  const visible = names.filter((name) => !name.startsWith('.')).sort();
  if (visible.length === 0) throw new InputError('this folder is empty', { file: folder });
  const stats = await Promise.all(visible.map((name) => stat(path.join(folder, name)).catch(() => undefined)));
  return visible.filter((_, index) => stats[index]?.isFile() ?? true);
}

function isPath(source: PemSource): source is { readonly path: string } {
  return typeof source === 'object' && 'path' in source;
}
