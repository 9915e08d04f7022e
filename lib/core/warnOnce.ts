const given = new Set<string>();

/** Names a mistake that spoils results but breaks nothing, so that throwing would stop a program that runs. */
export function warnOnce(message: string): void {
  if (!given.has(message)) {
    given.add(message);
    console.warn(`rx-endorse: ${message}`);
  }
}

/** For tests, which share one process. */
export function forgetWarnings(): void {
  given.clear();
}
