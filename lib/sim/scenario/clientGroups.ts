import type { Setup } from '../setup';
import type { Clients } from './clients';
import type { Placement } from './geography';
import { scenarioLimits } from './limits';
import type { Settings } from './scenario';
import { refuse } from './settingError';

/** The scenario's groups of clients, or else those that its network comes with. */
export function clientGroupsOf(
  { clientGroups }: Settings,
  { at, called }: Clients,
  { siteGroups = {} }: Placement,
): Setup['clientGroups'] {
  if (!clientGroups) {
    return Object.fromEntries(Object.entries(siteGroups).map(([name, sites]) => [name, sites.flatMap(at)]));
  }
  const groups = Object.entries(clientGroups);
  if (groups.length > scenarioLimits.clientGroups) {
    refuse(['clientGroups'], `more than the limit of ${scenarioLimits.clientGroups} groups`);
  }
  return Object.fromEntries(
    groups.map(([name, references]) => {
      const members = [...new Set(references)].flatMap((each, index) => called(each, ['clientGroups', name, index]));
      return [name, [...new Set(members)]];
    }),
  );
}
