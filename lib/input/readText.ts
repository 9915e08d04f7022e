import { createReadStream } from 'node:fs';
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

/** How PEM begins, also in base64. As a path it would be quoted in the error, and it may be a key. */
const PEM = /-----BEGIN|LS0tLS1CRUdJT/i;

/** Reads a text file in any usual encoding. See {@link decodeText}. */
export async function readText(file: string, maxBytes: number = inputLimits.fileBytes): Promise<string> {
  if (PEM.test(file)) throw new InputError('a key or certificate was given in place of the path of its file');
  if (file.includes('\0')) throw new InputError('no such file', { file: file.replaceAll('\0', ' ') });
  return readStream(createReadStream(file), file, maxBytes);
}

/** Counts as it reads, since a pipe or a device has no size to check beforehand. `file` names it in errors. */
export async function readStream(
  stream: AsyncIterable<Uint8Array>,
  file: string,
  maxBytes: number = inputLimits.fileBytes,
): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of stream) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > maxBytes) break;
    }
  } catch (error) {
    const { code = 'unknown error' } = error as NodeJS.ErrnoException;
    throw new InputError(problems[code] ?? `cannot be read (${code})`, { file });
  }
  if (size > maxBytes) throw new InputError(`larger than the limit of ${maxBytes / 2 ** 20} MiB`, { file });
  return decodeText(Buffer.concat(chunks), { file });
}
