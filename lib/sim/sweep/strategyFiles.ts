import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parse, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf } from '../../core/messageOf';
import type { Strategy } from '../../core/strategy';
import { InputError, quoted } from '../../input/inputError';
import { isRecord, suggestion } from '../../input/keys';
import type { StrategyFile } from '../ownStrategies';

const LOCAL_IMPORT = /\b(?:from|import|require)\s*\(?\s*(['"`])(\.{0,2}\/[^'"`\n]*)\1/g;

/**
 * Runs a module, and lists its strategies for `simulate`: the default export under the file's name, or else every
 * exported function under its own. An export may also be `{ name, strategy }`.
 *
 * @param only - The one export to take.
 * @throws {InputError} if the module cannot be loaded, or has no such export.
 */
export async function strategiesIn(file: string, only?: string): Promise<Record<string, StrategyFile>> {
  const exported = await exportsOf(file);
  const keys = only ?? (exported.has('default') ? 'default' : [...exported.keys()]);
  if (exported.size === 0) throw new InputError('exports no strategy, which is a function of a context', { file });
  return Object.fromEntries(
    [keys].flat().map((key) => [exportIn(exported, key, file).name, { file: resolved(file), export: key }]),
  );
}

export async function loadStrategy({ file, export: key = 'default' }: StrategyFile): Promise<Strategy> {
  return exportIn(await exportsOf(file), key, file).strategy;
}

/** Changes with the module, and with the files that it imports by path. */
export function fingerprintOf({ file, export: key = 'default' }: StrategyFile): string {
  const hash = createHash('sha256').update(key);
  const files = new Set([resolved(file)]);
  for (const each of files) {
    const source = readFileSync(each, 'utf8');
    hash.update(source);
    for (const [, , path = ''] of source.matchAll(LOCAL_IMPORT)) {
      try {
        files.add(createRequire(each).resolve(path));
      } catch {
        // It only looked like an import, as in a comment.
      }
    }
  }
  return hash.digest('hex');
}

type Exports = ReadonlyMap<string, { readonly name: string; readonly strategy: Strategy }>;

function exportIn(exported: Exports, key: string, file: string): NonNullable<ReturnType<Exports['get']>> {
  const found = exported.get(key);
  if (found) return found;
  throw new InputError(`exports no strategy as ${quoted(key)}${suggestion(key, exported.keys())}`, { file });
}

async function exportsOf(file: string): Promise<Exports> {
  const namespace = (await import(pathToFileURL(resolved(file)).href).catch((error: unknown) => {
    throw new InputError(`cannot be loaded: ${messageOf(error).split('\n')[0] ?? ''}`, { file });
  })) as Record<string, unknown>;
  // A CommonJS module's exports all stand under `default`.
  const whole = isRecord(namespace.default) && !isNamed(namespace.default) ? namespace.default : namespace;
  return new Map(
    Object.entries(whole).flatMap(([key, value]) => {
      if (isNamed(value)) return [[key, value]];
      const name = key === 'default' ? parse(file).name : key;
      return typeof value === 'function' ? [[key, { name, strategy: value as Strategy }]] : [];
    }),
  );
}

function isNamed(value: unknown): value is { name: string; strategy: Strategy } {
  return isRecord(value) && typeof value.name === 'string' && typeof value.strategy === 'function';
}

function resolved(file: string): string {
  try {
    return require.resolve(resolve(file));
  } catch {
    throw new InputError('no such file', { file });
  }
}
