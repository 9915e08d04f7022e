/** Where in a user's input something stands. Lines count from 1. */
export interface Place {
  readonly file?: string | undefined;
  readonly line?: number | undefined;
}

/** Input that cannot be used. The message is one line that starts with the place, when that is known. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly file: string | undefined;
  readonly line: number | undefined;

  constructor(
    /** The cause, without the place. */
    readonly problem: string,
    { file, line }: Place = {},
  ) {
    const place = [file, line === undefined ? undefined : `line ${line}`].filter(Boolean).join(', ');
    super((place ? `${place}: ${problem}` : problem).replace(/\p{Cc}+/gu, ' '));
    this.file = file;
    this.line = line;
  }
}

/** A user's text, quoted for a message: short, and on one line. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

/** The line on which the character at `offset` stands. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}
