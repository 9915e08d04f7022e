// Private keys in the forms that people copy them in, so that they stay out of flow files and errors.

const PEM = /(?:-----)?BEGIN[ +%20A-Z]{1,30}PRIVATE[ +%20]{1,3}KEY-----[^]*?(?:PRIVATE[ +%20]{1,3}KEY-----|$)/gi;
const JWK = /"d"\s*:\s*"[\w-]{40,}"/g;
/** Base64 or hexadecimal, whose line breaks a one-line field may have turned into blanks. */
const ENCODED = /[\w+/=:-]{40,}(?:(?:\s+|\\n)[\w+/=:-]{40,})*(?:(?:\s+|\\n)[\w+/-]*=+)?/g;
/** The start of PKCS#8, SEC 1 and PKCS#1: a sequence, its version, and then an algorithm or the secret itself. */
const DER = /^30(?:[0-7].|81..|82....)0201(?:0[01]30|0104|00028[12])/;

export function looksLikeKey(text: string): boolean {
  return withoutKeys(text) !== text;
}

export function withoutKeys(text: string): string {
  return text
    .replace(PEM, '[a private key]')
    .replace(JWK, '[a private key]')
    .replace(ENCODED, (run) => (holdsKey(run.replace(/\s|\\n/g, '')) ? '[a private key]' : run));
}

/** In an error, the key may follow a folder that it was taken to be a file of. */
function holdsKey(run: string): boolean {
  const starts = [0, ...[...run.matchAll(/[/=:]/g)].slice(0, 64).map(({ index }) => index + 1)];
  return starts.some((start) => {
    const rest = run.slice(start);
    const bytes = /^[\da-f:]+$/i.test(rest) ? fromHex(rest) : fromBase64(rest);
    const head = Array.from(bytes.slice(0, 10), (byte) => byte.charCodeAt(0).toString(16).padStart(2, '0')).join('');
    return bytes.length >= 40 && (DER.test(head) || /PRIVATE KEY-----|"privateKey"/.test(bytes.replaceAll('\0', '')));
  });
}

function fromHex(text: string): string {
  return text.replaceAll(':', '').replace(/../g, (digits) => String.fromCharCode(parseInt(digits, 16)));
}

function fromBase64(text: string): string {
  const digits = /^[\w+/-]*/.exec(text)?.[0].replaceAll('-', '+').replaceAll('_', '/') ?? '';
  return atob(digits.slice(0, digits.length - (digits.length % 4)));
}
