const collator = new Intl.Collator('en', { numeric: true });

/** Orders names as people do, Org2 before Org10. Only equal names tie. */
export function byName(a: string, b: string): number {
  return collator.compare(a, b) || Number(a > b) - Number(a < b);
}
