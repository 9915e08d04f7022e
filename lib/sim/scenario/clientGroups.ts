import type { Path } from '../../input/document';
import { quoted } from '../../input/inputError';
import { suggestion } from '../../input/keys';
import { nameIndex } from '../../input/names';
import type { Setup } from '../setup';
import type { Placement } from './geography';
import { scenarioLimits } from './limits';
import type { Settings } from './scenario';
import { refuse } from './settingError';

/** The scenario's groups of clients, or else those that its network comes with. */
export function clientGroupsOf(
  { clientGroups }: Settings,
  clients: number,
  { delaysMs, siteNames, siteGroups = {} }: Placement,
): Setup['clientGroups'] {
  const clientsAt = (site: number): number[] =>
    Array.from({ length: Math.ceil((clients - site) / delaysMs.length) }, (_, turn) => site + turn * delaysMs.length);
  if (!clientGroups) {
    return Object.fromEntries(Object.entries(siteGroups).map(([name, sites]) => [name, sites.flatMap(clientsAt)]));
  }

  const sitesCalled = nameIndex(siteNames);
  const clientsCalled = (reference: string | number, path: Path): number[] => {
    if (typeof reference === 'number') {
      if (reference < 1 || reference > clients)
        refuse(path, `clients are numbered from 1 to ${clients}, not ${reference}`);
      return [reference - 1];
    }
    const sites = sitesCalled(reference);
    if (sites.length > 0) return sites.flatMap(clientsAt);
    const known = siteNames.filter((name) => name !== undefined);
    return refuse(path, `no client site is called ${quoted(reference)}${suggestion(reference, known)}`);
  };
  const groups = Object.entries(clientGroups);
  if (groups.length > scenarioLimits.clientGroups) {
    refuse(['clientGroups'], `more than the limit of ${scenarioLimits.clientGroups} groups`);
  }
  return Object.fromEntries(
    groups.map(([name, references]) => {
      const members = [...new Set(references)].flatMap((each, at) => clientsCalled(each, ['clientGroups', name, at]));
      return [name, [...new Set(members)]];
    }),
  );
}
