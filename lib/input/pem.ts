import { cleanText, decodeText } from './decodeText';
import { InputError, type Place } from './inputError';
import { readText } from './readText';

/**
 * Reads a file of certificates or keys, and gives its PEM blocks in the form that OpenSSL reads. Text around the blocks,
 * indentation and lost line breaks do no harm. Errors never quote the content.
 */
export async function readPem(file: string): Promise<string> {
  return normalizePem(await readText(file), { file });
}

/**
 * Rewrites every PEM block in the form that OpenSSL reads. It drops the text around the blocks and undoes indentation,
 * line breaks lost in a one-line field, and JSON's `\n` left as two characters. Errors never quote the content.
 */
export function normalizePem(pem: string | Uint8Array, place: Place = {}): string {
  const text = (typeof pem === 'string' ? cleanText(pem) : decodeText(pem, place)).replace(/\\[rn]/g, ' ');
  const fail = (problem: string): never => {
    throw new InputError(problem, place);
  };

  const markers = [...text.matchAll(/-----(BEGIN|END)\s([A-Z\d\s]{1,40})-----/gi)];
  if (markers.length === 0) fail('no PEM block found: expected a line such as -----BEGIN CERTIFICATE-----');
  const blocks: string[] = [];
  for (let index = 0; index < markers.length; index += 2) {
    const [begin, end] = [markers[index], markers[index + 1]];
    const name = `PEM block ${index / 2 + 1}`;
    if (begin?.[1]?.toUpperCase() !== 'BEGIN') return fail(`${name} has no BEGIN line`);
    const label = labelOf(begin);
    if (end?.[1]?.toUpperCase() !== 'END' || labelOf(end) !== label) return fail(`${name} has no END ${label} line`);
    const body = text.slice(begin.index + begin[0].length, end.index).replace(/\s/g, '');
    if (body.startsWith('Proc-Type:')) fail(`${name} is encrypted; decrypt it first`);
    if (!/^[A-Za-z\d+/]+={0,2}$/.test(body)) fail(`${name} is damaged: its content is not base64`);
    blocks.push(`-----BEGIN ${label}-----\n${body.replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`);
  }
  return blocks.join('');
}

function labelOf(marker: RegExpExecArray): string {
  return (marker[2] ?? '').trim().replace(/\s+/g, ' ').toUpperCase();
}
