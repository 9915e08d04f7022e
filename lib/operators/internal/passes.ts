/** Runs a user's test. In mid-request, one that throws counts as a no: it must not leak the request or end the stream. */
export function passes<E>(test: (value: E) => boolean, value: E): boolean {
  try {
    return test(value);
  } catch {
    return false;
  }
}
