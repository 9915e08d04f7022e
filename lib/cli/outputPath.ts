import { InvalidArgumentError } from 'commander';

/** Reads where a flag wants something written. With its value left out, the next flag would become a file's name. */
export function outputPath(text: string): string {
  if (/^(-|$)/.test(text))
    throw new InvalidArgumentError('Expected a path; start it with ./ if its name begins with a dash.');
  return text;
}
