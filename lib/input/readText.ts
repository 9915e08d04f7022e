import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { decodeText } from './decodeText';
import { InputError } from './inputError';
import { inputLimits } from './limits';

const problems: Readonly<Record<string, string>> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'no permission to read this file',
  ENAMETOOLONG: 'the path is too long',
};

/** Reads a text file in any usual encoding. See {@link decodeText}. */
export async function readText(file: string, maxBytes: number = inputLimits.fileBytes): Promise<string> {
  let bytes: Uint8Array;
  try {
    // A bounded stream, since a pipe or a device has no size to check beforehand.
    bytes = await buffer(createReadStream(file, { end: maxBytes }));
  } catch (error) {
    const { code = 'unknown error' } = error as NodeJS.ErrnoException;
    throw new InputError(problems[code] ?? `cannot be read (${code})`, { file });
  }
  if (bytes.length > maxBytes) throw new InputError(`larger than the limit of ${maxBytes / 2 ** 20} MiB`, { file });
  return decodeText(bytes, { file });
}
