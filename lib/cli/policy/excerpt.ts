import { PolicyError } from '../../policy/policyError';

/** Bounds the output where statements are very long. */
const MAX_NAMES = 1_000_000;

/** The start of a standard form. */
export interface Excerpt {
  readonly statements: readonly (readonly string[])[];
  /** Whether these are all the statements. */
  readonly complete: boolean;
  /** Why the list ends before the limit, if it does. */
  readonly problem?: string;
}

export function excerpt<T>(form: Iterable<readonly T[]>, nameOf: (item: T) => string, limit: number): Excerpt {
  const statements: string[][] = [];
  let names = 0;
  try {
    for (const statement of form) {
      if (statements.length === limit) return { statements, complete: false };
      names += statement.length;
      if (names > MAX_NAMES) return { statements, complete: false, problem: `At most ${MAX_NAMES} names are printed` };
      statements.push(statement.map(nameOf));
    }
    return { statements, complete: true };
  } catch (error) {
    // The tree and the verdict are still worth printing.
    if (error instanceof PolicyError) return { statements, complete: false, problem: error.message };
    throw error;
  }
}
