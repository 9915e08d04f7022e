import type { Path } from '../../input/document';
import { quoted } from '../../input/inputError';
import type { Peer } from '../../core/peer';
import type { PeerComputation } from './computation';
import { scenarioLimits } from './limits';
import type { Settings } from './scenario';
import { refuse } from './settingError';

/** A peer, with what the scenario says of it alone. */
export interface ScenarioPeer extends Peer {
  readonly path: Path;
  readonly cores?: number | undefined;
  readonly backgroundLoad?: number | undefined;
  readonly computation?: PeerComputation | undefined;
}

type Organizations = NonNullable<Settings['organizations']>;
type Entry = readonly [mspId: string, peers: Exclude<Organizations, number | string[]>[string]];

/** The peers, organisation by organisation. Unnamed ones are called as in Fabric's samples: `peer0.org1`. */
export function membersOf(organizations: Organizations, peersPerOrganization: number): ScenarioPeer[] {
  const entries = entriesOf(organizations, peersPerOrganization);
  const count = entries.reduce((sum, [, peers]) => sum + (typeof peers === 'number' ? peers : peers.length), 0);
  if (count === 0) refuse(['organizations'], 'must not be empty');
  if (count > scenarioLimits.peers) {
    refuse(['organizations'], `${count} peers in all, and the limit is ${scenarioLimits.peers}`);
  }
  refuseRepeats(
    entries.map(([mspId]) => mspId),
    'organisations',
  );

  const members = entries.flatMap(([mspId, peers]) => {
    const domain = mspId.replace(/(?<=.)MSP$/, '').toLowerCase();
    const listed = typeof peers === 'number' ? Array.from({ length: peers }, (_, at) => `peer${at}.${domain}`) : peers;
    return listed.map((peer, index): ScenarioPeer => {
      const { name, ...own } = typeof peer === 'string' ? { name: peer } : peer;
      return { id: name, mspId, path: ['organizations', mspId, index], ...own };
    });
  });
  refuseRepeats(
    members.map(({ id }) => id),
    'peers',
  );
  return members;
}

function entriesOf(organizations: Organizations, peersEach: number): Entry[] {
  if (typeof organizations === 'number') {
    return Array.from({ length: organizations }, (_, index) => [`Org${index + 1}MSP`, peersEach]);
  }
  if (Array.isArray(organizations)) return organizations.map((mspId) => [mspId, peersEach]);
  if (peersEach !== 1) refuse(['peersPerOrganization'], 'has no use when "organizations" gives the peers of each');
  return Object.entries(organizations);
}

function refuseRepeats(names: readonly string[], what: string): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) refuse(['organizations'], `two ${what} are called ${quoted(name)}`);
    seen.add(name);
  }
}
