import { isUtf8 } from 'node:buffer';
import { guessCodePage } from './codePage';
import { InputError, lineAt, type Place } from './inputError';

/**
 * Turns a file's bytes into text with `\n` line ends and no byte-order mark. It reads UTF-8 and UTF-16; anything else
 * is taken as the encoding that an XML declaration names, or as the likeliest Windows code page.
 */
export function decodeText(bytes: Uint8Array, place: Place = {}): string {
  const text = cleanText(decode(bytes));
  if (text.includes('\0')) {
    throw new InputError('this is not text in UTF-8, UTF-16 or a Windows code page; save it as UTF-8', place);
  }
  return text;
}

/** Removes what editors and terminals add to text: byte-order marks, CR line ends, the DOS end-of-file mark. */
export function cleanText(text: string): string {
  let end = text.length;
  while (end > 0 && (text[end - 1] === '\0' || text[end - 1] === '\x1a')) end--;
  return text
    .slice(0, end)
    .replaceAll('\uFEFF', '')
    .replace(/\r\r\n|\r\n?/g, '\n')
    .normalize('NFC');
}

/** Says where decoded text lost a byte that belongs to no character, if it did. */
export function damageIn(text: string, file?: string): string[] {
  const at = text.search(/[\ufffd\x80-\x9f]/);
  const problem = 'a byte cannot be decoded, so a name may be garbled. Save the file as UTF-8.';
  return at === -1 ? [] : [new InputError(problem, { file, line: lineAt(text, at) }).message];
}

/** Blanks the ``` lines around text copied from Markdown, leaving the other lines their numbers. */
export function withoutFence(text: string): string {
  return /^\s*```/.test(text) ? text.replace(/^```[\w ]*$/gm, '') : text;
}

function decode(bytes: Uint8Array): string {
  const utf16 = utf16Order(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  const utf8 = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
  if (isUtf8(bytes) || utf8.startsWith('\uFEFF') || isMostlyIntact(utf8)) return utf8;
  // Without `stream`, some Node releases take Windows-1252 for Latin-1 and lose its curly quotes and dashes.
  return new TextDecoder(declaredEncoding(bytes) ?? guessCodePage(bytes)).decode(bytes, { stream: true });
}

/** Without a byte-order mark, UTF-16 shows as a zero in every other byte of its ASCII characters. */
function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const start = bytes.subarray(0, 512);
  const mostlyZero = (parity: number): boolean =>
    start.filter((byte, index) => byte === 0 && index % 2 === parity).length > start.length / 4;
  if (mostlyZero(0) === mostlyZero(1)) return undefined;
  return mostlyZero(1) ? 'utf-16le' : 'utf-16be';
}

/** UTF-8 with a stray byte in it still has more good characters beyond ASCII than bad ones. */
function isMostlyIntact(utf8: string): boolean {
  let balance = 0;
  for (let at = 0; at < utf8.length; at++) {
    const unit = utf8.charCodeAt(at);
    if (unit > 0x7f) balance += unit === 0xfffd ? -1 : 1;
  }
  return balance > 0;
}

function declaredEncoding(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 200));
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(start)?.[1];
  try {
    return declared === undefined || /^utf/i.test(declared) ? undefined : new TextDecoder(declared).encoding;
  } catch {
    return undefined;
  }
}
