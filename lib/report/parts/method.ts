import { stringify } from 'yaml';
import type { Scenario } from '../../sim/scenario/scenario';
import { type Markup, markup } from '../page/markup';

export const METHOD: Markup = markup`<p>Latency runs from sending a proposal until the replies satisfy the endorsement
policy. A run is one strategy in one setting, and all strategies in a setting meet the same arrivals and computation
times. Bands, whiskers and ± give the 95% confidence interval of a mean, by batch means, after the warm-up.</p>`;

/** The scenario with its defaults, less the contents of the files that it names. */
export function scenarioListing(scenario: Scenario): Markup {
  const text = stringify({ ...scenario, files: undefined }, { aliasDuplicateObjects: false });
  return markup`<pre>${text}</pre>`;
}
