/** In order of preference: a code page, and what each word with letters beyond ASCII looks like when it is right. */
const codePages: readonly (readonly [encoding: string, word: RegExp])[] = [
  // Accented letters come at most three in a row, and seldom make up a word of more than two.
  ['windows-1252', /^(?!.*[^ -~–—…•\s]{4}|[^ -~–—…•\s]{3}$)(?!.*[ƒ†‡ˆ‰¤¦¨¬¯¸\p{Cc}])/u],
  ['windows-1251', /^(?!.*[a-z][А-я]|.*\p{Ll}\p{Lu}|.*\p{Lu}{2}\p{Ll})[ -~«»–—№…А-яЁёЄєІіЇїҐґЎў]+$/u],
  ['euc-kr', /^[ -~\p{Script=Hangul}]+$/u],
  ['shift_jis', /^[ -~\u3000-\u30ff\uff01-\uff5e\p{Script=Han}]+$/u],
  ['gbk', /^[ -~\u2014-\u2026\u3000-\u303f\uff01-\uff5e\p{Script=Han}]+$/u],
];

/** Words to judge by, and the length of each. */
const SAMPLE = 200;

/**
 * The likeliest Windows code page of text that is not UTF-8. Nothing in a file states it, so this is a guess; a wrong
 * one garbles names and comments, and never a number or a key.
 */
export function guessCodePage(bytes: Uint8Array): string {
  const words = foreignWords(bytes);
  const scores = codePages.map(([encoding, word]) => {
    return words.filter((each) => word.test(new TextDecoder(encoding).decode(each, { stream: true }))).length;
  });
  return codePages[scores.indexOf(Math.max(...scores))]?.[0] ?? 'windows-1252';
}

/** No code page here has a byte below `@` inside a character, so those bytes are safe to split at. */
function foreignWords(bytes: Uint8Array): Uint8Array[] {
  const words: Uint8Array[] = [];
  let start = 0;
  let foreign = false;
  for (let at = 0; at <= bytes.length && words.length < SAMPLE; at++) {
    const byte = bytes[at] ?? 0;
    foreign ||= byte > 0x7f;
    if (byte >= 0x40) continue;
    if (foreign) words.push(bytes.subarray(start, Math.min(at, start + SAMPLE)));
    [start, foreign] = [at + 1, false];
  }
  return words;
}
