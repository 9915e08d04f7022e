/** The items under each key, in the order given. `Map.groupBy` needs Node 21. */
export function groupBy<T, K>(items: readonly T[], keyOf: (item: T) => K): Map<K, [T, ...T[]]> {
  const groups = new Map<K, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function byOrganization<T extends { readonly mspId: string }>(items: readonly T[]): Map<string, T[]> {
  return groupBy(items, ({ mspId }) => mspId);
}
