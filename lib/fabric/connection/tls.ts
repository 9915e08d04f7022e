import { isIP } from 'node:net';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';
import { ChannelCredentials, type ChannelOptions } from '@grpc/grpc-js';
import { type ClientCertificate, type Endpoint, splitAddress } from './endpoint';

/** gRPC always sends a server name, and TLS allows no IP address there. Node warns on standard error if one is sent. */
const NO_NAME = 'unnamed.invalid';

/** How to secure the connection to a peer, and under which name to address it. */
export function securityOf(
  { address, tls, tlsRootCert, serverNameOverride: name }: Endpoint,
  client: ClientCertificate | undefined,
): { credentials: ChannelCredentials; naming: ChannelOptions } {
  const naming = name ? { 'grpc.ssl_target_name_override': name, 'grpc.default_authority': name } : {};
  if (!tls) {
    return { credentials: ChannelCredentials.createInsecure(), naming };
  }
  const bytes = (pem: string | undefined): Buffer | null => (pem ? Buffer.from(pem) : null);
  const material = [bytes(tlsRootCert), bytes(client?.key), bytes(client?.cert)] as const;
  const expected = (name ?? splitAddress(address)?.host ?? '').replace(/^\[|\]$/g, '');
  if (isIP(expected) === 0) {
    return { credentials: ChannelCredentials.createSsl(...material), naming };
  }
  const check = (_name: string, cert: PeerCertificate): Error | undefined => checkServerIdentity(expected, cert);
  return {
    credentials: ChannelCredentials.createSsl(...material, { checkServerIdentity: check }),
    naming: { ...naming, 'grpc.ssl_target_name_override': NO_NAME },
  };
}
