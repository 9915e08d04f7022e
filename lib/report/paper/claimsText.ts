import { groupBy } from '../../policy/groupBy';
import { textTable } from '../textTable';
import { VERDICTS } from './claims/claim';
import { countOf, type JudgedClaim } from './claims/judge';

/** How many claims of each topic got each verdict, for a terminal. */
export function claimsText(claims: readonly JudgedClaim[]): string {
  const topics = [...groupBy(claims, ({ topic }) => topic), ['All', claims] as const];
  return textTable(
    [{ title: "the paper's claims" }, ...VERDICTS.map((title) => ({ title, align: 'right' }) as const)],
    topics.map(([topic, own]) => [topic, ...VERDICTS.map((verdict) => String(countOf(own, verdict)))]),
  );
}
