import type { Match } from './entityMatchers';
import type { Entry } from './entry';
import { readGrpcOptions } from './grpcOptions';
import type { ProfilePeer } from './profile';
import { readCertificates } from './tlsMaterial';
import { addressOf, parseUrl, splitUrl, type PeerUrl } from './url';

/** Where a profile describes one peer. */
export interface PeerDescription {
  readonly name: string;
  readonly mspId?: string;
  readonly entry: Entry;
  /** The Go SDK's `_default` peer. */
  readonly defaults?: Entry;
  readonly match?: Match;
}

export async function readPeer({ name, mspId, entry, defaults, match }: PeerDescription): Promise<ProfilePeer> {
  const entries = defaults ? [entry, defaults] : [entry];
  const { allowInsecure, channelOptions, ...options } = readGrpcOptions(entries);
  const roots = entries.map((each) => each.get('tlsCACerts')).find((each) => each.present);
  const url = urlOf(name, entry, match);

  // Without a scheme, Caliper's `endpoint` has TLS when it has roots, and the Go SDK's `url` unless it opts out.
  const tls = url.tls ?? (entry.get('endpoint').present ? roots !== undefined : !allowInsecure);
  if (!tls && url.port === undefined) entry.get('url', 'endpoint').fail('the port is missing');
  const tlsRootCert = tls && roots ? await readCertificates(roots) : undefined;
  const serverNameOverride = match?.serverNameOverride ?? options.serverNameOverride;
  return {
    name,
    ...(mspId !== undefined && { mspId }),
    address: addressOf(url),
    tls,
    ...(serverNameOverride !== undefined && { serverNameOverride }),
    ...(tlsRootCert && { tlsRootCert }),
    ...(Object.keys(channelOptions).length > 0 && { grpcOptions: channelOptions }),
  };
}

function urlOf(name: string, entry: Entry, match: Match | undefined): PeerUrl {
  const urlEntry = entry.get('url', 'endpoint');
  const text = urlEntry.text();
  const written = text === undefined ? undefined : parseUrl(text, urlEntry);
  const named = match && splitUrl(name);
  const url = match?.url ?? written ?? named ?? entry.fail('a peer needs a url, such as grpcs://host:7051');
  return { host: url.host, port: url.port ?? written?.port ?? named?.port, tls: url.tls ?? written?.tls };
}
