import { isRecord } from '../../input/keys';
import type { Setup } from '../setup';
import type { Clients } from './clients';
import type { Placement } from './geography';
import { listed } from './listed';
import type { Settings } from './scenario';
import { expectedRunMs } from './traffic';

/** What the scenario allows but its author may not have meant. */
export function notesOn(settings: Settings, setup: Setup, placement: Placement, clients: Clients): string[] {
  return [
    ...(placement.notes ?? []),
    ...peersByPosition(settings, setup, placement),
    ...clientsByPosition(settings, placement),
    ...emptySites(placement, clients),
    ...unseenFaults(settings, setup),
  ];
}

/** A list has an order. The keys of a mapping have none that a tool which sorts them would respect. */
function peersByPosition(settings: Settings, { peers }: Setup, { byPosition }: Placement): string[] {
  const { organizations, computation, cores, backgroundLoad, faults } = settings;
  if (!isRecord(organizations) || Object.keys(organizations).length < 2) return [];
  const varies = (value: unknown): boolean => Array.isArray(value) && new Set(value).size > 1;
  const keys = Object.entries({
    network: byPosition,
    'computation.meanMs': varies(computation.meanMs) || computation.meanMs === 'mixed',
    cores: varies(cores),
    backgroundLoad: varies(backgroundLoad),
    faults: faults.some(({ peer }) => typeof peer === 'number'),
  }).flatMap(([key, applies]) => (applies ? key : []));
  const order = listed(peers.map(({ id }) => id));
  return keys.length > 0 ? [`In ${listed(keys)}, peers go by their position in organizations: ${order}.`] : [];
}

function clientsByPosition({ network, clientGroups = {}, clientOrganizations }: Settings, sites: Placement): string[] {
  const hasNamedRows = !sites.preset && sites.siteNames[1] !== undefined && !(isRecord(network) && network.clients);
  const references = [
    ...Object.values(clientGroups).flat(),
    ...(isRecord(clientOrganizations) ? Object.keys(clientOrganizations) : []),
  ].map(String);
  return hasNamedRows && references.some((each) => /^\d+$/.test(each) && !sites.siteNames.includes(each))
    ? ['Clients given by number go by the position of their rows in the matrix. Give the names of their sites.']
    : [];
}

function emptySites({ siteNames, preset }: Placement, { at }: Clients): string[] {
  const empty = preset ? [] : siteNames.flatMap((name, site) => (at(site).length > 0 ? [] : (name ?? `${site + 1}`)));
  return empty.length > 0 ? [`There are fewer clients than sites, and none at ${listed(empty)}.`] : [];
}

function unseenFaults({ faults }: Settings, setup: Setup): string[] {
  const runMs = expectedRunMs(setup);
  const warmUpMs = runMs * setup.warmUp;
  const warmUp = `the warm-up, before measuring starts at about ${Math.round(warmUpMs)} ms: raise its times or lower warmUp.`;
  return faults.flatMap(({ fromMs, toMs = Infinity }) => {
    if (fromMs > runMs) return 'A fault starts after the last transaction is due: raise transactions or lower fromMs.';
    if (toMs <= warmUpMs) return `A fault ends inside ${warmUp}`;
    return fromMs < warmUpMs && toMs < runMs && toMs - warmUpMs < 9 * (warmUpMs - fromMs)
      ? `A fault lies partly inside ${warmUp}`
      : [];
  });
}
