import { messageOf } from '../../core/messageOf';
import type { Path } from '../../input/document';
import { InputError, quoted } from '../../input/inputError';

/** A fault in a scenario that knows its key, from which the reader finds the line. */
export class SettingError extends InputError {
  constructor(
    readonly path: Path,
    readonly reason: string,
  ) {
    super(path.length > 0 ? `${pathText(path)}: ${reason}` : reason);
  }
}

/** A row of a matrix's file that may explain an error: the names in it, and what to say of it. */
export interface Clue {
  readonly names: readonly string[];
  readonly says: string;
}

/** A fault in a matrix. A scenario keeps no lines of its files, so the reader looks for the first clue that is there. */
export class MatrixError extends SettingError {
  constructor(
    reason: string,
    readonly clues: readonly Clue[],
  ) {
    super(['network', 'matrix'], reason);
  }
}

/** The clue of a name that may be misspelt, if there is one. */
export function misspelling(name: string | undefined): Clue[] {
  return name === undefined ? [] : [{ names: [name], says: `names ${quoted(name)}` }];
}

export function refuse(path: Path, reason: string): never {
  throw new SettingError(path, reason);
}

/** Runs a step that knows nothing of scenarios, and blames the key at `path` for what it throws. */
export function blaming<T>(path: Path, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof SettingError ? error : new SettingError(path, messageOf(error));
  }
}

/** List entries count from 1, as peers and clients do. */
function pathText(path: Path): string {
  return path
    .map((step) => (typeof step === 'number' ? `[${step + 1}]` : `.${String(step).slice(0, 60)}`))
    .join('')
    .replace(/^\./, '');
}
