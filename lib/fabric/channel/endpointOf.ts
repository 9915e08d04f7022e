import { mapAddress, type Route } from '../connection/addressMap';
import type { Endpoint } from '../connection/endpoint';
import { hostOf, type Seed, seedNamed } from '../connection/seed';
import type { Settings } from '../settings';
import type { AdvertisedPeer } from '../wire/discovery';

/**
 * Where to dial an advertised peer: where the address map says, else the profile, else at a seed that goes by its host
 * name, else as advertised. A peer that turns out to be a seed keeps the seed's name and settings.
 */
export function endpointOf(
  peer: AdvertisedPeer,
  all: readonly AdvertisedPeer[],
  { seeds, addressMap, profile }: Settings,
  security: Pick<Endpoint, 'tls' | 'tlsRootCert'>,
): Pick<Seed, 'name' | 'endpoint'> {
  const { address, mspId } = peer;
  const mapped = (addressMap && mapAddress(addressMap, { address, mspId })) ?? profile?.mapAddress(address);
  const route: Route = mapped ?? { address };
  const host = hostOf(address);
  const hostIsShared = all.some((other) => other !== peer && hostOf(other.address) === host);

  // Behind an ingress many peers share an address, and only the TLS name tells them apart.
  const nameOf = (each: Route): string => each.serverNameOverride ?? hostOf(each.address);
  const isAtRoute = ({ endpoint }: Seed): boolean =>
    endpoint.address === route.address && (!mapped?.serverNameOverride || nameOf(endpoint) === nameOf(route));
  const seed = seeds.find(isAtRoute) ?? (mapped || hostIsShared ? undefined : seedNamed(seeds, host));

  const { serverNameOverride } = route;
  return seed ?? { name: undefined, endpoint: { address: route.address, serverNameOverride, ...security } };
}
