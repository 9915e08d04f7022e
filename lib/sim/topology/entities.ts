const named = new Map(Object.entries({ quot: '"', amp: '&', lt: '<', gt: '>', apos: "'" }));

/** Decodes the character references that GML and XML share. Entities that a file defines are never expanded. */
export function decodeEntities(text: string): string {
  return text
    .replace(/&(#x[\da-f]{1,6}|#\d{1,7}|[a-z]{2,4});/gi, (reference, name: string) => {
      if (!name.startsWith('#')) return named.get(name.toLowerCase()) ?? reference;
      const codePoint = Number(`0${name.slice(1)}`);
      return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : reference;
    })
    .normalize('NFC');
}
