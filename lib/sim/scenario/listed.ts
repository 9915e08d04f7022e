const MOST = 8;

/** The first few names, for a message. */
export function listed(names: readonly string[]): string {
  return names.slice(0, MOST).join(', ') + (names.length > MOST ? ` and ${names.length - MOST} more` : '');
}
