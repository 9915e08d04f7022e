import { BlockList, isIP } from 'node:net';
import { createSecureContext } from 'node:tls';
import { messageOf } from '../../core/messageOf';
import { certificates, splitAddress } from '../../fabric/connection/endpoint';
import type { ProxyOptions, ProxyTls } from '../../fabric/proxy/proxyServer';
import type { Check } from '../../fabric/proxy/readiness';
import { InputError, quoted } from '../../input/inputError';
import { readPem } from '../../input/pem';
import { profileOf, splitPair, toNetworkOptions } from '../peers/toNetworkOptions';
import type { ProxyFlags } from './flags';

export interface Address {
  readonly host: string;
  readonly port: number;
}

/** These belong to the connection, and not to the call. */
const RESERVED_METADATA =
  /^(grpc-|content-|(te|host|connection|keep-alive|upgrade|transfer-encoding|proxy-connection|http2-settings|user-agent|accept-encoding)$)/;

const loopback = new BlockList();
loopback.addSubnet('127.0.0.0', 8);
loopback.addAddress('::1', 'ipv6');

export function toAddress(flag: string, text: string): Address {
  const { host, port } = splitAddress(text.trim()) ?? {};
  if (host === undefined || port === undefined)
    throw new InputError(`${flag} takes host:port, such as 127.0.0.1:7050, not ${quoted(text)}`);
  return { host: host.replace(/^\[|\]$/g, ''), port: Number(port) };
}

/** Checks the settings against each other, and reads the files that they name. */
export async function toProxyOptions(flags: ProxyFlags, listen: Address): Promise<ProxyOptions> {
  const { strategy, home, prefer, exclude, resend, clients, maxInFlight, maxMessageBytes } = flags;
  const { timeout: timeoutMs, failoverMs, discoveryIntervalMs, heightIntervalMs } = flags;
  const tls = await tlsOf(flags, listen);
  const network = await toNetworkOptions(flags, await profileOf(flags));
  const own = [...(network.peers ?? []), ...(network.profile?.peers ?? [])].find(({ address }) =>
    isSame(address, listen),
  );
  if (own) throw new InputError(`the peer ${own.address} is the proxy's own address`);
  const grpcOptions = pairsIn('--grpc-options', flags.grpcOptions).map(
    ([name, text]) => [name, /^-?\d+$/.test(text) ? Number(text) : text] as const,
  );
  return {
    client: {
      ...network,
      ...{ strategy, home, prefer, exclude, resend, clients, maxInFlight },
      ...{ timeoutMs, failoverMs, discoveryIntervalMs, heightIntervalMs },
      policies: flags.policies && Object.fromEntries(pairsIn('--policies', flags.policies)),
      grpcOptions: Object.fromEntries(grpcOptions),
    },
    tls,
    forwardMetadata: flags.forwardMetadata && [...new Set(flags.forwardMetadata.map(toMetadataName))],
    maxMessageBytes,
    checks: flags.check?.map(toCheck),
  };
}

/** Whoever reaches the proxy reaches the peers over its connections, and with its TLS client certificate. */
async function tlsOf(
  { listenCert, listenKey, clientCa, clientAuth }: ProxyFlags,
  { host }: Address,
): Promise<ProxyTls | undefined> {
  if (clientCa && !clientAuth) throw new InputError('give --client-ca or --no-client-auth, not both');
  if (listenCert === undefined && listenKey === undefined) {
    if (clientCa) throw new InputError('--client-ca needs --listen-cert and --listen-key');
    if (!isLoopback(host))
      throw new InputError(
        `without TLS the proxy listens only on loopback, not on ${host}: give --listen-cert and --listen-key`,
      );
    return undefined;
  }
  if (listenCert === undefined || listenKey === undefined)
    throw new InputError('give both --listen-cert and --listen-key');
  if (!isLoopback(host) && clientAuth && !clientCa) {
    throw new InputError(
      `on ${host} the proxy demands client certificates: give their roots in --client-ca, or else --no-client-auth`,
    );
  }
  const readCertificates = async (file: string): Promise<string> => certificates(await readPem(file), file);
  const pair = { cert: await readCertificates(listenCert), key: await readPem(listenKey) };
  try {
    createSecureContext(pair);
  } catch (error) {
    throw new InputError(`--listen-key does not go with --listen-cert: ${messageOf(error)}`);
  }
  return { ...pair, clientRoots: clientCa && (await Promise.all(clientCa.map(readCertificates))).join('') };
}

function isLoopback(host: string): boolean {
  return isIP(host) === 0
    ? host.toLowerCase() === 'localhost'
    : loopback.check(host, isIP(host) === 6 ? 'ipv6' : 'ipv4');
}

function isSame(address: string, { host, port }: Address): boolean {
  const plain = (name: string): string => name.toLowerCase().replace('localhost', '127.0.0.1');
  return plain(address.replace(/[[\]]/g, '')) === plain(`${host}:${port}`);
}

function pairsIn(flag: string, texts: readonly string[] = []): [string, string][] {
  return texts.map((text) => {
    const [name, value] = splitPair(text);
    if (!name || !value) throw new InputError(`${flag} takes a name, then = and its value, not ${quoted(text)}`);
    return [name, value];
  });
}

function toMetadataName(text: string): string {
  const name = text.trim().toLowerCase();
  if (!/^[\w.-]+$/.test(name))
    throw new InputError(`--forward-metadata takes a name such as x-api-key, not ${quoted(text)}`);
  if (RESERVED_METADATA.test(name))
    throw new InputError(`--forward-metadata cannot pass on ${name}, which gRPC sets itself`);
  return name;
}

function toCheck(text: string): Check {
  const [channel, chaincode, ...more] = text.split('/').map((each) => each.trim());
  if (!channel || !chaincode || more.length > 0)
    throw new InputError(`--check takes channel/chaincode, not ${quoted(text)}`);
  return { channel, chaincode };
}
