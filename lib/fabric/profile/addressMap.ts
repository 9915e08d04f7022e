import type { Matcher } from './entityMatchers';
import type { Profile, ProfileEndpoint, ProfilePeer } from './profile';
import { addressOf, splitUrl } from './url';

/** Builds {@link Profile.mapAddress}. `defaultName` is the name override of the Go SDK's `_default` peer. */
export function addressMap(
  peers: readonly ProfilePeer[],
  matcher: Matcher,
  defaultName: string | undefined,
): Profile['mapAddress'] {
  return (advertised): ProfileEndpoint | undefined => {
    const original = splitUrl(advertised);
    if (!original) return undefined;
    const match = matcher(advertised);
    const mapped = peers.find(({ name }) => same(name, match?.mappedHost));
    const peer = mapped ?? peerKnownAs(peers, advertised, original.host);
    const name = match?.serverNameOverride ?? (peer ? peer.serverNameOverride : defaultName);
    if (!peer && !match?.url && !name) return undefined;

    const known = (peer && splitUrl(peer.address)) ?? original;
    const { host, port = known.port } = match?.url ?? known;
    return {
      address: addressOf({ host, port }),
      // A certificate names the host that its peer advertises. But the Go SDK asks for a matched peer by the host that
      // it dials, and an ingress may route by that.
      serverNameOverride: name ?? (match && peer ? host : original.host),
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
