import { X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import type { ChannelOptions } from '@grpc/grpc-js';
import { messageOf } from '../../core/messageOf';
import { InputError, quoted } from '../../input/inputError';
import { normalizePem } from '../../input/pem';
import type { ConnectionOptions, PeerEndpoint, Pem } from '../options';

/** A peer's endpoint, checked and with its defaults filled in. */
export interface Endpoint {
  readonly address: string;
  readonly tls: boolean;
  readonly tlsRootCert: string | undefined;
  readonly serverNameOverride: string | undefined;
  readonly grpcOptions?: ChannelOptions | undefined;
  /** Whether the user named it, so that the stock client would dial it too. */
  readonly isSeed?: boolean;
  /** Its place among a client's seeds, from 1. */
  readonly seedRank?: number;
}

export interface ClientCertificate {
  readonly cert: string;
  readonly key: string;
}

const ADDRESS = /^(?<host>\[[\da-f:.]+\]|[^\s:/[\]]+)(?::(?<port>\d{1,5}))?$/i;
const SCHEME = /^grpc(?<secure>s)?:\/\//i;

export function splitAddress(address: string): { host: string; port: string | undefined } | undefined {
  const { host, port } = ADDRESS.exec(address)?.groups ?? {};
  return host === undefined || Number(port) > 65535 ? undefined : { host, port };
}

export function toEndpoint(peer: PeerEndpoint): Endpoint {
  const given = typeof peer.address === 'string' ? peer.address.trim() : '';
  const scheme = SCHEME.exec(given);
  const address = given.replace(SCHEME, '');
  if (splitAddress(address)?.port === undefined) {
    throw new InputError(`a peer's address must be host:port, not ${quoted(given)}`);
  }
  const tls = peer.tls ?? (scheme ? scheme.groups?.secure !== undefined : peer.tlsRootCert !== undefined);
  return {
    address,
    tls,
    tlsRootCert:
      tls && peer.tlsRootCert !== undefined ? certificates(peer.tlsRootCert, `tlsRootCert of ${address}`) : undefined,
    serverNameOverride: peer.serverNameOverride || undefined,
    grpcOptions: peer.grpcOptions,
  };
}

export function toClientCertificate({ tlsClientCert, tlsClientKey }: ConnectionOptions): ClientCertificate | undefined {
  if (tlsClientCert === undefined && tlsClientKey === undefined) {
    return undefined;
  }
  if (tlsClientCert === undefined || tlsClientKey === undefined) {
    throw new InputError('mutual TLS needs both tlsClientCert and tlsClientKey');
  }
  const pair = {
    cert: certificates(tlsClientCert, 'tlsClientCert'),
    key: normalizePem(tlsClientKey, { file: 'tlsClientKey' }),
  };
  try {
    createSecureContext(pair);
  } catch (error) {
    throw new InputError(`tlsClientKey does not go with tlsClientCert: ${messageOf(error)}`);
  }
  return pair;
}

/** Node ignores a certificate that it cannot read, and the handshake then fails without saying why. */
export function certificates(pem: Pem, option: string): string {
  const text = normalizePem(pem, { file: option });
  try {
    new X509Certificate(text);
  } catch {
    throw new InputError('it holds no readable certificate', { file: option });
  }
  return text;
}
