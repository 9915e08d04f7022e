import { InputError, quoted } from '../../input/inputError';
import type { AddressMap, DialledAddress } from '../options';
import { splitAddress } from './endpoint';

export interface MappedAddress {
  readonly address: string;
  readonly serverNameOverride?: string | undefined;
}

/** Where the map sends an advertised peer, or `undefined` if it leaves the peer out. */
export function mapAddress(map: AddressMap, advertised: { address: string; mspId: string }): MappedAddress | undefined {
  const { host = advertised.address, port } = splitAddress(advertised.address) ?? {};
  const target = typeof map === 'function' ? map(advertised) : lookUp(map, [advertised.address, host, '*']);
  if (target === undefined) {
    return undefined;
  }
  const dialled = parseTarget(target, advertised.address);
  const advertisedName = dialled.host === host ? undefined : host.replace(/^\[|\]$/g, '');
  return {
    address: `${dialled.host}:${dialled.port ?? port ?? ''}`,
    serverNameOverride: (typeof target === 'string' ? undefined : target.serverNameOverride) ?? advertisedName,
  };
}

export function checkAddressMap(map: AddressMap | undefined): void {
  if (typeof map === 'object') {
    Object.entries(map).forEach(([key, target]) => parseTarget(target, key));
  }
}

function lookUp(table: Readonly<Record<string, DialledAddress>>, keys: string[]): DialledAddress | undefined {
  const lowered = new Map(Object.entries(table).map(([key, target]) => [key.trim().toLowerCase(), target]));
  return keys.map((key) => lowered.get(key.toLowerCase())).find((target) => target !== undefined);
}

function parseTarget(target: DialledAddress, key: string): { host: string; port: string | undefined } {
  const address: unknown = typeof target === 'string' ? target : target.address;
  const parts = typeof address === 'string' ? splitAddress(address.trim()) : undefined;
  if (!parts) {
    throw new InputError(`addressMap must give host or host:port for ${quoted(key)}, not ${quoted(String(address))}`);
  }
  return parts;
}
