import { PolicyError, quote } from '../policyError';

// Any quote closes any other, as in Fabric 2.5 and as word processors leave them.
export const QUOTE = /['"`‘’‚“”„]/y;
const BLANKS = /\s*/y;
const COMMENT = /\/\/[^\r\n]*/y;
const NEXT_TOKEN = /[\w.-]+|./suy;

/** A position in policy text, which moves on as patterns match. All patterns must be sticky. */
export class Scanner {
  readonly #text: string;
  #offset = 0;

  constructor(text: string) {
    this.#text = text;
  }

  get offset(): number {
    return this.#offset;
  }

  /** Moves past the pattern and returns its text, if it comes next. */
  take(pattern: RegExp): string | undefined {
    const found = this.#match(pattern, this.#offset);
    this.#offset += found?.length ?? 0;
    return found;
  }

  /** Moves past the pattern, or fails. */
  expect(pattern: RegExp, expected: string): string {
    return this.take(pattern) ?? this.fail(expected);
  }

  /** Moves past white space and comments. */
  skipBlanks(): this {
    do {
      this.take(BLANKS);
    } while (this.take(COMMENT) !== undefined);
    return this;
  }

  /** Throws an error that says what was expected at the offset, and what stands there. */
  fail(expected: string, offset = this.#offset): never {
    const token = this.#match(NEXT_TOKEN, offset);
    const found = token === undefined ? 'the end of the text' : quote(token);
    throw new PolicyError(`Invalid policy at ${this.#place(offset)}: expected ${expected}, found ${found}`, offset);
  }

  #match(pattern: RegExp, offset: number): string | undefined {
    pattern.lastIndex = offset;
    return pattern.exec(this.#text)?.[0];
  }

  #place(offset: number): string {
    const lines = this.#text.slice(0, offset).split(/\r\n?|\n/);
    const column = `column ${(lines.at(-1)?.length ?? 0) + 1}`;
    return /[\r\n]/.test(this.#text) ? `line ${lines.length}, ${column}` : column;
  }
}
