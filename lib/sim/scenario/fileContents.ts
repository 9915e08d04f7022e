import type { Path } from '../../input/document';
import { quoted } from '../../input/inputError';
import { refuse } from './settingError';

/** One file can give samples from several columns. */
export function samplesKey(file: string, column: string | undefined): string {
  return column === undefined ? file : `${file}#${column}`;
}

/** What a file held when the scenario was read. */
export function contentOf<T>(contents: Readonly<Record<string, T>> | undefined, key: string, path: Path): T {
  if (contents && Object.hasOwn(contents, key)) return contents[key] as T;
  return refuse(path, `${quoted(key)} has not been read; pass the scenario through parseScenario`);
}
