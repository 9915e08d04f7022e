/** A policy that cannot be read, or cannot be used as asked. The message is one line. */
export class PolicyError extends Error {
  override readonly name = 'PolicyError';

  /** For a fault in Fabric's policy text, the number of UTF-16 code units before it. */
  readonly offset: number | undefined;

  constructor(message: string, offset?: number) {
    super(message);
    this.offset = offset;
  }
}

const QUOTED_LENGTH = 30;

/** A user's text, made short and printable enough for a one-line message. */
export function quote(text: string): string {
  const short = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}...` : text;
  return `"${printable(short)}"`;
}

/** Spells out line breaks and invisible characters. */
export function printable(text: string): string {
  return text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, spelledOut);
}

export function spelledOut(character: string): string {
  return `\\u{${(character.codePointAt(0) ?? 0).toString(16)}}`;
}
