/** The text of whatever was thrown. For the runtime and the editor alike. */
export function messageOf(cause: unknown): string {
  return cause instanceof Error ? cause.message : String(cause);
}
