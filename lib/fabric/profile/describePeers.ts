import { quoted } from '../../input/inputError';
import type { Matcher } from './entityMatchers';
import type { Entry } from './entry';
import { membersOf, type Organization } from './organizations';
import type { PeerDescription } from './readPeer';
import { splitUrl } from './url';

export const DEFAULT_ENTRY = '_default';
const MAX_PEERS = 1000;

/** Finds the peers of a profile: under `peers`, within organisations, or only named there and given by a matcher. */
export function describePeers(
  root: Entry,
  organizations: readonly Organization[],
  matcher: Matcher,
): PeerDescription[] {
  const section = root.get('peers');
  const defined = definedPeers(section);
  const defaults = defined.get(DEFAULT_ENTRY)?.entry;
  defined.delete(DEFAULT_ENTRY);
  const members = membersOf(organizations);
  const keys = new Set([...defined.keys(), ...members.keys()]);

  const inline = organizations.flatMap(({ mspId, inlinePeers }) =>
    inlinePeers.map((entry) => ({ name: inlineName(entry, mspId), mspId, entry })),
  );
  if (keys.size + inline.length > MAX_PEERS) section.fail(`more than the limit of ${MAX_PEERS} peers`);

  const named = [...keys].flatMap((key): PeerDescription[] => {
    const name = (defined.get(key) ?? members.get(key))?.name ?? key;
    const match = matcher(name);
    const own = defined.get(match?.mappedHost?.toLowerCase() ?? key) ?? defined.get(key);
    // Organisations often list peers that the profile leaves to discovery.
    const isLocated = match !== undefined && (match.url ?? splitUrl(name)?.port) !== undefined;
    const entry = own?.entry ?? (isLocated ? (defaults ?? section.get(DEFAULT_ENTRY)) : undefined);
    return entry && !match?.ignored ? [{ name, mspId: members.get(key)?.mspId, entry, defaults, match }] : [];
  });
  return [...named, ...inline];
}

/** By name in lower case, since names are host names and the Go SDK ignores their case. */
function definedPeers(section: Entry): Map<string, { name: string; entry: Entry }> {
  const entries = Array.isArray(section.value)
    ? section.items().map((entry) => [inlineName(entry), entry] as const)
    : section.entries();
  const defined = new Map<string, { name: string; entry: Entry }>();
  for (const [name, entry] of entries) {
    if (defined.has(name.toLowerCase())) entry.fail(`there is already a peer called ${quoted(name)}`);
    defined.set(name.toLowerCase(), { name, entry });
  }
  return defined;
}

/** A peer in a list may lack a name. It then gets the one that Caliper would give it. */
function inlineName(entry: Entry, mspId?: string): string {
  return entry.get('name').text() ?? [mspId, entry.get('endpoint', 'url').text()].filter(Boolean).join('_');
}
