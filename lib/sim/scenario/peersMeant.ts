import type { Peer } from '../../core/peer';
import { withoutAccents } from '../../input/keys';

/** What a name stands for: one peer, or else a whole organisation. */
export interface Meaning {
  readonly mspId: string;
  readonly peer?: Peer;
}

type Words = readonly string[];

/** Words that headings add to a name. */
const FILLER = new Set(['ms', 'rtt', 'ping', 'latency', 'delay', 'avg', 'to', 'msp']);

/**
 * Reads names as people spell them: `grpcs://peer0.org1.example.com:7051` for `peer0.org1`, `Org 1` for `Org1MSP`,
 * `London (ms)` for `bank-london`. Gives nothing unless only one peer or one organisation can be meant.
 */
export function meaningAmong(peers: readonly Peer[]): (name: string) => Meaning | undefined {
  const organizations = new Map(peers.map(({ mspId }) => [mspId, wordsOf(mspId)]));
  const known = peers.map((peer) => {
    const own = wordsOf(peer.id);
    return { peer, own, full: [...own, ...(organizations.get(peer.mspId) ?? [])] };
  });

  return (name) => {
    const words = wordsOf(name);
    const mentioned = fullest([...organizations], ([, ofOrganization]) => ofOrganization, words);
    const [mspId, ofOrganization = []] = only(mentioned) ?? [];
    const possible = known.filter(
      ({ peer, own }) => mspId === undefined || peer.mspId === mspId || within(ofOrganization, own),
    );
    const spelt = only(fullest(possible, ({ own }) => own, words));
    if (spelt) return { mspId: spelt.peer.mspId, peer: spelt.peer };
    if (mspId !== undefined && within(words, ofOrganization)) return { mspId };
    const shortened = only(possible.filter(({ full }) => within(words, full)));
    if (shortened) return { mspId: shortened.peer.mspId, peer: shortened.peer };
    return mspId === undefined ? undefined : { mspId };
  };
}

/** The items all of whose words are among `words`, less those that are only a part of another such item. */
function fullest<T>(items: readonly T[], wordsOfItem: (item: T) => Words, words: Words): T[] {
  const found = items.filter((item) => within(wordsOfItem(item), words));
  const isPartOf = (a: Words, b: Words): boolean => a.length < b.length && within(a, b);
  return found.filter((item) => !found.some((other) => isPartOf(wordsOfItem(item), wordsOfItem(other))));
}

function within(part: Words, whole: Words): boolean {
  return part.length > 0 && part.every((word) => whole.includes(word));
}

function only<T>(items: readonly T[]): T | undefined {
  return items.length === 1 ? items[0] : undefined;
}

function wordsOf(name: string): Words {
  const bare = withoutAccents(name.slice(0, 300))
    .toLowerCase()
    .replace(/^\w+:\/\//, '');
  // The numbers of an IP address mean something only together.
  const address = /\b\d{1,3}(\.\d{1,3}){3}\b/.exec(bare)?.[0];
  const words = bare
    .replace(address ?? '', ' ')
    .replace(/(?<=\p{L})[ _-](?=\d)/gu, '')
    .split(/[^\p{L}\p{N}]+|(?<=\d)(?=\p{L})/u)
    .map((word) => word.replace(/(?<=.)msp$/, ''))
    .filter((word) => word !== '' && !FILLER.has(word));
  return address ? [address, ...words] : words;
}
