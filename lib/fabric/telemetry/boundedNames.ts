/** What OpenTelemetry calls a value that is left out to keep a label bounded. */
export const OTHER = '_OTHER';

const MAX_NAMES = 100;

/** The values of one label that callers supply. Each value is a time series for good, and callers can send any text. */
export class BoundedNames {
  readonly #names = new Set<string>();

  /** The name itself from the time that it is known to exist, while there is room. */
  labelFor(name: string, exists: boolean): string {
    if (exists && this.#names.size < MAX_NAMES) {
      this.#names.add(name);
    }
    return this.#names.has(name) ? name : OTHER;
  }
}
