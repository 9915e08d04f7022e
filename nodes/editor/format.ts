export function formatMs(ms: number | null | undefined): string {
  return ms === null || ms === undefined ? '–' : `${ms.toFixed(ms < 99.95 ? 1 : 0)} ms`;
}
