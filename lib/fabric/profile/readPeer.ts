import type { Match } from './entityMatchers';
import type { Entry } from './entry';
import { readGrpcOptions } from './grpcOptions';
import type { ProfilePeer } from './profile';
import { holdsMaterial, readCertificates } from './tlsMaterial';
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

const DEFAULT_PEER_PORT = 7051;
const MEANT_AS_URL = /^(urls|uri|ulr|address|host|hostname|port)$/i;
const NO_URL = 'a peer needs a url, such as grpcs://host:7051';

export async function readPeer(description: PeerDescription): Promise<ProfilePeer> {
  const { name, mspId, entry, defaults, match } = description;
  const entries = defaults ? [entry, defaults] : [entry];
  const { allowInsecure, channelOptions, ...options } = readGrpcOptions(entries);
  const roots = entries.map((each) => each.get('tlsCACerts')).find(holdsMaterial);
  const url = urlOf(description);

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

function urlOf({ name, entry, defaults, match }: PeerDescription): PeerUrl {
  const own = writtenUrl(entry);
  const written = own ?? (defaults && writtenUrl(defaults));
  const named = splitUrl(name);
  if (match?.url) return { ...match.url, port: match.url.port ?? written?.port ?? named?.port };
  // The Go SDK would overlook a misspelt url, and dial the name.
  if (!own && entry.entries().some(([key]) => MEANT_AS_URL.test(key))) entry.fail(NO_URL);
  return written ?? (named ? { ...named, port: named.port ?? DEFAULT_PEER_PORT } : entry.fail(NO_URL));
}

function writtenUrl(entry: Entry): PeerUrl | undefined {
  const url = entry.get('url', 'endpoint');
  const text = url.text();
  return text === undefined ? undefined : parseUrl(text, url);
}
