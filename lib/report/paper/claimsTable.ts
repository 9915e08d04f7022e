import { csvText } from '../csv';
import { percent } from '../format';
import { type Content, type Markup, markup } from '../page/markup';
import { badge } from '../page/page';
import { groupBy } from '../../policy/groupBy';
import { VERDICTS } from './claims/claim';
import { SLIGHT, TOLERANCE } from './claims/expectation';
import { countOf, type JudgedClaim } from './claims/judge';

const TONES = {
  agrees: 'good',
  partly: 'mixed',
  differs: 'bad',
  'too close to call': 'neutral',
  'not simulated': 'neutral',
} as const;

/** The paper's claims beside our findings, topic by topic. */
export function claimsTables(claims: readonly JudgedClaim[]): Content {
  const topics = [...groupBy(claims, ({ topic }) => topic)].map(
    ([topic, rows]) => markup`<div class="topic"><h3>${topic}</h3>${claimsTable(rows)}</div>`,
  );
  return markup`<p>Each claim is in our words, with the test that we hold it to. A number of the paper may be off by
${percent(TOLERANCE)}; “about the same” means within ${percent(TOLERANCE)}, and “close” or “slightly” within
${percent(SLIGHT)}. A case holds or fails only if its whole confidence interval does, and is within noise otherwise.</p>
<p>A claim <b>agrees</b> if no case fails and at least half hold, <b>partly</b> if some hold and some fail, and
<b>differs</b> if some fail and none holds. The paper’s plots give no numbers, so its text is all that is compared.</p>
<p>${VERDICTS.map((verdict) => [badge(`${countOf(claims, verdict)} ${verdict}`, TONES[verdict]), ' '])}</p>
<input type="checkbox" id="differences"> <label for="differences">Show only where we differ, wholly or partly</label>
${topics}`;
}

function claimsTable(claims: readonly JudgedClaim[]): Markup {
  const small = (text: string | undefined): Content => text !== undefined && markup`<small>${text}</small>`;
  const rows = claims.map(
    ({ says, note, paper, test, ours, detail, verdict }) => markup`<tr data-verdict="${verdict}">
<td>${says}${small(note)}</td><td data-title="Paper">${paper}${small(test)}</td>
<td data-title="Ours">${ours}${small(detail)}</td><td>${badge(verdict, TONES[verdict])}</td></tr>`,
  );
  const head = ['Claim', 'Paper', 'Ours', 'Verdict'].map((title) => markup`<th scope="col">${title}</th>`);
  return markup`<table class="claims"><thead><tr>${head}</tr></thead><tbody>${rows}</tbody></table>`;
}

export function claimsCsv(claims: readonly JudgedClaim[]): string {
  const keys = ['topic', 'says', 'paper', 'test', 'ours', 'detail', 'verdict', 'note'] as const;
  return csvText(
    keys.map((key) => (key === 'says' ? 'claim' : key)),
    claims.map((claim) => keys.map((key) => claim[key])),
  );
}
