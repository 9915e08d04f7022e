export type DecimalMark = '.' | ',';

const spellings: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, '_]\d{3})+)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  ',': /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. '_]\d{3})+)(?:,\d+)?|,\d+)(?:e[+-]?\d+)?$/i,
};

/** Nearly every figure of a long file, and quick to read. */
const plainDecimal = /^\d+(\.\d+)?$/;

/** The number that `text` spells when `mark` is the decimal mark. Digits may be grouped in threes. */
export function readNumber(text: string, mark: DecimalMark): number | undefined {
  if (text.length > 64) return undefined;
  if (mark === '.' && plainDecimal.test(text)) return Number(text);
  const plain = text
    .trim()
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(/\s/g, ' ')
    .replace('\u2212', '-')
    .replaceAll('\u2019', "'");
  if (!spellings[mark].test(plain)) return undefined;
  const digits = plain.replace(mark === '.' ? /[, '_]/g : /[. '_]/g, '');
  const value = Number(digits.replace(',', '.'));
  return Number.isFinite(value) ? value : undefined;
}

export function isNumber(text: string): boolean {
  return (readNumber(text, '.') ?? readNumber(text, ',')) !== undefined;
}

/** The decimal mark that `text` must be using: `1,5` shows one, `15` and `1,500` do not. */
export function markShownBy(text: string): DecimalMark | undefined {
  if (plainDecimal.test(text) && !/\.\d{3}$/.test(text)) return text.includes('.') ? '.' : undefined;
  const [withPoint, withComma] = [readNumber(text, '.'), readNumber(text, ',')];
  if ((withPoint === undefined) === (withComma === undefined)) return undefined;
  return withPoint === undefined ? ',' : '.';
}

/** Reads a number that stands alone, where a point is a decimal point. `1,500` is ambiguous, and so gives none. */
export function parseNumber(text: string): number | undefined {
  const mark = markShownBy(text);
  return mark === undefined && text.includes(',') ? undefined : readNumber(text, mark ?? '.');
}
