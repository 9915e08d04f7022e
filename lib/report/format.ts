const THREE_DIGITS = new Intl.NumberFormat('en', { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });
const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0, signDisplay: 'negative' });
const AS_GIVEN = new Intl.NumberFormat('en', { maximumSignificantDigits: 10 });
const LIST = new Intl.ListFormat('en-GB');

/** A measured figure: three significant digits, or all the whole ones. A dash stands for none. */
export function measured(value: number | null): string {
  if (value === null) return '–';
  return (value === 0 || Math.abs(value) >= 100 ? WHOLE : THREE_DIGITS).format(value);
}

export function duration(ms: number): string {
  return ms < 1000 ? `${measured(ms)} ms` : `${measured(ms / 1000)} s`;
}

/** A count or a setting, with its thousands marked. */
export function exact(value: number): string {
  return AS_GIVEN.format(value);
}

/** In whole percent, but never rounded to none or all. */
export function percent(share: number): string {
  if (share >= 0.995 && share < 1) return `${Math.min(100 * share, 99.9).toFixed(1)}%`;
  return share > 0 && share < 0.005 ? '<1%' : `${WHOLE.format(100 * share)}%`;
}

/** A mean, and half the width of its confidence interval to the same decimal place. */
export function withInterval(mean: number | null, halfWidth: number | null): string {
  const text = measured(mean);
  if (mean === null || halfWidth === null) return text;
  const decimals = text.split('.')[1]?.length ?? 0;
  return `${text} ± ${halfWidth.toFixed(decimals)}`;
}

export function listed(items: readonly string[]): string {
  return LIST.format(items);
}

export function counted(count: number, noun: string): string {
  return `${exact(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function shortened(text: string, length: number): string {
  const characters = Array.from(text);
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : text;
}

/** A strategy's name as the paper writes it. `all` gets quotes, or it would read as all of the strategies. */
export function strategyLabel(name: string): string {
  if (name === 'all') return '“all”';
  return name.replace(/^(open|dslm)$|^(rnd|ood)(?=-)/, (acronym) => acronym.toUpperCase());
}
