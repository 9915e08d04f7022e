import { mapAddress, type MappedAddress } from '../connection/addressMap';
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
  const target: MappedAddress = mapped ?? { address };
  const host = hostOf(address);
  const hostIsShared = all.some((other) => other !== peer && hostOf(other.address) === host);

  // Behind an ingress many peers share an address, and only the TLS name tells them apart.
  const nameOf = (each: MappedAddress): string => each.serverNameOverride ?? hostOf(each.address);
  const isAtTarget = ({ endpoint }: Seed): boolean =>
    endpoint.address === target.address && (!mapped?.serverNameOverride || nameOf(endpoint) === nameOf(target));
  const seed = seeds.find(isAtTarget) ?? (mapped || hostIsShared ? undefined : seedNamed(seeds, host));

  const { serverNameOverride } = target;
  return seed ?? { name: undefined, endpoint: { address: target.address, serverNameOverride, ...security } };
}
