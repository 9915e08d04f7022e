import type { Matcher } from './entityMatchers';
import type { Profile, ProfileEndpoint, ProfilePeer } from './profile';
import { addressOf, splitUrl } from './url';

/** Builds {@connection Profile.mapAddress}. */
export function addressMap(peers: readonly ProfilePeer[], matcher: Matcher): Profile['mapAddress'] {
  return (advertised): ProfileEndpoint | undefined => {
    const original = splitUrl(advertised);
    if (!original) return undefined;
    const match = matcher(advertised);
    const mapped = peers.find(({ name }) => same(name, match?.mappedHost));
    const peer = mapped ?? peerKnownAs(peers, advertised, original.host);
    if (!peer && !match?.url && !match?.serverNameOverride) return undefined;

    const known = (peer && splitUrl(peer.address)) ?? original;
    return {
      address: addressOf({ host: (match?.url ?? known).host, port: match?.url?.port ?? known.port }),
      // A peer's certificate names the host that it advertises, wherever it is dialled.
      serverNameOverride: match?.serverNameOverride ?? peer?.serverNameOverride ?? original.host,
    };
  };
}

function peerKnownAs(peers: readonly ProfilePeer[], address: string, host: string): ProfilePeer | undefined {
  const isCalled = (peer: ProfilePeer, name: string): boolean =>
    same(peer.name, name) || same(peer.serverNameOverride, name);
  const exact = peers.find((peer) => same(peer.address, address) || isCalled(peer, address));
  if (exact) return exact;
  // A peer dialled on that very host, but on another port, is another peer.
  const byHost = peers.filter((peer) => isCalled(peer, host) && !same(splitUrl(peer.address)?.host, host));
  return byHost.length === 1 ? byHost[0] : undefined;
}

function same(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && a.toLowerCase() === b?.toLowerCase();
}
