import { InputError, quoted } from '../../input/inputError';
import type { PeerEndpoint } from '../options';
import { type Endpoint, splitAddress, toEndpoint } from './endpoint';

/** A peer that the user named. */
export interface Seed {
  readonly name: string | undefined;
  readonly mspId: string | undefined;
  readonly endpoint: Endpoint;
}

export interface NamedEndorser {
  readonly id: string;
  readonly mspId: string;
  readonly endpoint: Endpoint;
}

export function toSeed(peer: PeerEndpoint): Seed {
  return {
    name: peer.name || undefined,
    mspId: peer.mspId || undefined,
    endpoint: { ...toEndpoint(peer), isSeed: true },
  };
}

/** The seeds as the only peers there are, which takes an organisation and a name of its own for each. */
export function toEndorsers(seeds: readonly Seed[]): NamedEndorser[] {
  const ids = new Set<string>();
  return seeds.map(({ name, mspId, endpoint }) => {
    const id = name ?? endpoint.address;
    if (mspId === undefined) {
      throw new InputError(`peer ${quoted(id)} needs an mspId, since there is no discovery to tell it`);
    }
    if (ids.has(id)) {
      throw new InputError(`two peers are called ${quoted(id)}`);
    }
    ids.add(id);
    return { id, mspId, endpoint };
  });
}

/** The one seed that goes by an advertised host name, as when a container is dialled through a published port. */
export function seedNamed(seeds: readonly Seed[], host: string): Seed | undefined {
  const named = seeds.filter(({ name, endpoint }) =>
    [name, endpoint.serverNameOverride].some((each) => each?.toLowerCase() === host.toLowerCase()),
  );
  return named.length === 1 ? named[0] : undefined;
}

export function hostOf(address: string): string {
  return splitAddress(address)?.host ?? address;
}
