import { byName } from '../../input/byName';
import type { Path } from '../../input/document';
import { quoted } from '../../input/inputError';
import { suggestion } from '../../input/keys';
import { nameIndex } from '../../input/names';
import { groupBy } from '../../policy/groupBy';
import type { Placement } from './geography';
import { longForm } from './network';
import type { Settings } from './scenario';
import { refuse } from './settingError';

/** The clients, dealt out to their sites. Clients and sites count from 0. */
export interface Clients {
  /** The site of each client. */
  readonly sites: readonly number[];
  /** The clients in an order that stays the same when named sites are written in another. */
  readonly order: readonly number[];
  readonly at: (site: number) => readonly number[];
  /** The clients that a number from 1 or a site's name stands for. */
  readonly called: (reference: string | number, path: Path) => readonly number[];
}

export function clientsOf({ network }: Settings, count: number, { delaysMs, siteNames, preset }: Placement): Clients {
  const written = [...delaysMs.keys()];
  const sorted =
    preset || siteNames.includes(undefined)
      ? written
      : written.toSorted(
          (a, b) => byName(siteNames[a] ?? '', siteNames[b] ?? '') || byName(String(delaysMs[a]), String(delaysMs[b])),
        );
  // The last round may not reach every site. A list of sites says who comes first; the rows of a table do not.
  const leftOver = count % written.length;
  const lastRound = (longForm(network).clients ? written : sorted).slice(0, leftOver).sort((a, b) => a - b);
  const sites = [...Array.from({ length: count - leftOver }, (_, client) => client % written.length), ...lastRound];

  const bySite = groupBy([...sites.keys()], (client) => sites[client]);
  const at = (site: number): readonly number[] => bySite.get(site) ?? [];
  const rounds = Array.from({ length: Math.ceil(count / written.length) }, (_, round) => round);
  const sitesCalled = nameIndex(siteNames);
  return {
    sites,
    order: rounds.flatMap((round) => sorted.flatMap((site) => at(site)[round] ?? [])),
    at,
    called: (reference, path) => {
      if (typeof reference === 'number') {
        if (reference >= 1 && reference <= count) return [reference - 1];
        refuse(path, `clients are numbered from 1 to ${count}, not ${reference}`);
      }
      const found = sitesCalled(reference);
      if (found.length > 0) return found.flatMap(at);
      const known = siteNames.filter((name) => name !== undefined);
      return refuse(path, `no client site is called ${quoted(reference)}${suggestion(reference, known)}`);
    },
  };
}
