import { X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import { checkServerIdentity, createSecureContext, type PeerCertificate } from 'node:tls';
import { ChannelCredentials, type ChannelOptions } from '@grpc/grpc-js';
import { calendarTime } from '../clock';
import type { ClientCertificate, Endpoint } from './endpoint';
import { hostOf } from './seed';

/** gRPC always sends a server name, and TLS allows no IP address there. Node warns on standard error if one is sent. */
const NO_NAME = 'unnamed.invalid';

/** The extended key usages "server authentication" and "any". */
const SERVER_USAGES = ['1.3.6.1.5.5.7.3.1', '2.5.29.37.0'];

const VERSION_3 = Buffer.from('a003020102', 'hex');

/** OpenSSL's mark after a certificate: trusted for server authentication, whatever its own usages say. */
const TRUSTED_FOR_SERVERS = Buffer.from('300c300a06082b06010505070301', 'hex');

/** How to secure the connection to a peer, and under which name to address it. Peers are trusted as Go trusts them. */
export function securityOf(
  { address, tls, tlsRootCert, serverNameOverride: name, isSeed }: Endpoint,
  client: ClientCertificate | undefined,
): { credentials: ChannelCredentials; naming: ChannelOptions } {
  const host = hostOf(name ?? address).replace(/^\[|\]$/g, '');
  const naming: ChannelOptions = name ? { 'grpc.ssl_target_name_override': host, 'grpc.default_authority': name } : {};
  if (!tls) return { credentials: ChannelCredentials.createInsecure(), naming };

  const byAddress = isIP(host) !== 0;
  const checks = {
    checkServerIdentity(sent: string, cert: PeerCertificate): Error | undefined {
      const expected = byAddress ? host : sent;
      // The stock client dials a seed by Node's rules, under which a common name will do.
      return isSeed && !checkServerIdentity(expected, cert) ? undefined : checkName(expected, cert);
    },
  };
  const bytes = (pem: string | undefined): Buffer | null => (pem ? Buffer.from(pem) : null);
  const credentials = tlsRootCert
    ? ChannelCredentials.createFromSecureContext(
        createSecureContext({
          ...client,
          ca: anchorsIn(tlsRootCert),
          // In Go any certificate given ends a chain, be it an intermediate or the peer's own.
          allowPartialTrustChain: true,
          ciphers: process.env.GRPC_SSL_CIPHER_SUITES,
        }),
        checks,
      )
    : ChannelCredentials.createSsl(null, bytes(client?.key), bytes(client?.cert), checks);
  return { credentials, naming: byAddress ? { ...naming, 'grpc.ssl_target_name_override': NO_NAME } : naming };
}

/** OpenSSL gives up at the first anchor that fits, where Go tries them all. So those that cannot serve are left out. */
function anchorsIn(pem: string): string[] {
  const anchors = pem.split(/(?=-----BEGIN )/).flatMap((block) => {
    try {
      return [new X509Certificate(block)].filter(servesAsAnchor);
    } catch {
      return [];
    }
  });
  const current = anchors.filter(({ validTo }) => new Date(validTo) >= calendarTime());
  // If all have expired, the handshake is to say so.
  return (current.length > 0 ? current : anchors).map(({ raw }) => {
    const marked = Buffer.concat([raw, TRUSTED_FOR_SERVERS])
      .toString('base64')
      .replace(/.{1,64}/g, '$&\n');
    return `-----BEGIN TRUSTED CERTIFICATE-----\n${marked}-----END TRUSTED CERTIFICATE-----\n`;
  });
}

/** An authority, a server's own certificate, or one so old that it cannot say. It must not be for other uses only. */
function servesAsAnchor({ ca, subjectAltName, raw, keyUsage }: X509Certificate): boolean {
  const usages = (keyUsage as string[] | undefined) ?? SERVER_USAGES;
  const hasRole = ca || subjectAltName !== undefined || !raw.subarray(0, 16).includes(VERSION_3);
  return hasRole && usages.some((usage) => SERVER_USAGES.includes(usage));
}

/** Unlike Node, Go never reads the common name, and takes a wildcard only as a whole first label. */
function checkName(host: string, { raw, subjectaltname: names = '' }: PeerCertificate): Error | undefined {
  const bare = host.replace(/\.$/, '');
  const fitting = [host, bare, bare.replace(/^[^.]+\./, '*.')].map((name) => `dns:${name.toLowerCase()}`);
  // Node escapes any comma within a name.
  const fits = isIP(host)
    ? new X509Certificate(raw).checkIP(host) !== undefined
    : names.split(', ').some((name) => fitting.includes(name.toLowerCase()));
  if (fits) return undefined;
  const problem = `${host} is not in the certificate's altnames: ${names || 'it has none'}`;
  return Object.assign(new Error(problem), { code: 'ERR_TLS_CERT_ALTNAME_INVALID' });
}
