import type { Peer } from './peer';
import { warnOnce } from './warnOnce';

/** A peer that need not belong to an organisation, such as one of several replicas of a server. */
export interface PlainPeer {
  readonly id: string;
  /** Defaults to `id`, so that the peer counts by itself. */
  readonly mspId?: string | undefined;
}

/** `P`, in a place that it is not inferred from. It is `NoInfer<P>`, which TypeScript before 5.4 lacks. */
export type NotInferred<P> = [P][P extends unknown ? 0 : never];

/** A copy's field for the user's own object. It is not enumerable, so no spread, log or JSON shows it. */
const GIVEN = Symbol('given');

/** Only a cache, as the user's object is not ours to write on: a peer must stay one object from one list to the next. */
const copies = new WeakMap<PlainPeer, Peer>();

/** Gives each peer without an `mspId` one. Left undefined, it would make them all one organisation. */
export function withOrganizations(peers: readonly PlainPeer[]): readonly Peer[] {
  if (peers.every(hasOrganization)) {
    return peers;
  }
  const isLone = (peer: PlainPeer): boolean => !hasOrganization(peer) && misspeltKeyOf(peer) === undefined;
  const lone = peers.find(isLone);
  if (lone && !peers.every(isLone)) {
    warnOnce(`The peer ${JSON.stringify(lone.id)} has no mspId though others do, so it is an organisation of its own`);
  }
  return peers.map((peer) => (hasOrganization(peer) ? peer : (copies.get(peer) ?? copyOf(peer))));
}

/** The object that the user gave, for the user's own code. */
export function asGiven(peer: Peer): Peer {
  return (peer as { readonly [GIVEN]?: Peer })[GIVEN] ?? peer;
}

function hasOrganization(peer: PlainPeer): peer is Peer {
  return Boolean(peer.mspId);
}

function misspeltKeyOf(peer: PlainPeer): string | undefined {
  return Object.keys(peer).find((key) => key !== 'mspId' && /^msp[\s_-]?id$/i.test(key));
}

function copyOf(peer: PlainPeer): Peer {
  const key = misspeltKeyOf(peer);
  if (key !== undefined) {
    warnOnce(`A peer has the key ${JSON.stringify(key)}, which is taken for mspId: spell it so`);
  }
  const copy = { ...peer, id: peer.id, mspId: key === undefined ? peer.id : String(Reflect.get(peer, key)) };
  // A strategy is handed the copy as a peer of the user's type, so it keeps the methods of its class.
  Object.setPrototypeOf(copy, Object.getPrototypeOf(peer) as object | null);
  copies.set(peer, Object.defineProperty(copy, GIVEN, { value: peer }));
  return copy;
}
