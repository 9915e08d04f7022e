import { quoted } from '../../input/inputError';
import { isRecord } from '../../input/keys';
import type { Entry } from './entry';

export interface Organization {
  readonly name?: string;
  readonly mspId?: string;
  readonly entry: Entry;
  /** The entries of `peers` that only name a peer. */
  readonly peerNames: readonly Entry[];
  /** Those that describe one in place, as Caliper's do. */
  readonly inlinePeers: readonly Entry[];
}

/** Reads `organizations`: a mapping by name, or Caliper's list. */
export function readOrganizations(root: Entry): Organization[] {
  const section = root.get('organizations', 'organisations');
  const named: [string | undefined, Entry][] = Array.isArray(section.value)
    ? section.items().map((entry) => [entry.get('name').text(), entry])
    : section.entries();
  return named.map(([name, entry]) => {
    const peers = entry.get('peers').items();
    return {
      name,
      mspId: entry.get('mspid').text(),
      entry,
      peerNames: peers.filter((peer) => !isRecord(peer.value)),
      inlinePeers: peers.filter((peer) => isRecord(peer.value)),
    };
  });
}

/** The peers that organisations name, by their names in lower case. */
export function membersOf(organizations: readonly Organization[]): Map<string, { name: string; mspId?: string }> {
  const members = new Map<string, { name: string; mspId?: string }>();
  for (const { mspId, peerNames } of organizations) {
    for (const entry of peerNames) {
      const name = entry.text();
      if (name === undefined) continue;
      const other = members.get(name.toLowerCase())?.mspId;
      if (other && mspId && other !== mspId) entry.fail(`${quoted(name)} is also a peer of ${quoted(other)}`);
      members.set(name.toLowerCase(), { name, mspId: mspId ?? other });
    }
  }
  return members;
}

/** The MSP id of the organisation that `client.organization` names. */
export function clientMspIdOf(root: Entry, organizations: readonly Organization[]): string | undefined {
  const wanted = root.get('client').get('organization', 'organisation').text()?.toLowerCase();
  if (wanted === undefined) return undefined;
  const byName = organizations.find(({ name }) => name?.toLowerCase() === wanted);
  return (byName ?? organizations.find(({ mspId }) => mspId?.toLowerCase() === wanted))?.mspId;
}
