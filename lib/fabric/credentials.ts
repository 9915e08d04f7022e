import { X509Certificate } from 'node:crypto';
import { InputError } from '../input/inputError';
import { calendarTime, type Clock } from './clock';
import { type ClientCertificate, toClientCertificate } from './connection/endpoint';
import { querySigner } from './identity/queuedSigner';
import type { Identity, Renewal } from './options';
import { sha256, type Signing, type SigningOptions } from './wire/signProposal';

/** What the client shows of itself. It is replaced as a whole when a certificate is renewed. */
export interface Credentials {
  readonly signing: Signing | undefined;
  /** When the certificate that signs the client's queries runs out. */
  readonly expiresAt: Date | undefined;
  readonly clientCertificate: ClientCertificate | undefined;
}

export function toCredentials(
  own: SigningOptions | undefined,
  clientCertificate: ClientCertificate | undefined,
): Credentials {
  const tlsCertHash = clientCertificate && sha256(new X509Certificate(clientCertificate.cert).raw);
  return {
    signing: own && { ...own, tlsCertHash },
    expiresAt: own && validityOf(own.identity.credentials)?.to,
    clientCertificate,
  };
}

/** @throws InputError unless the renewal can take the place of what the client has. */
export function renewed(present: Credentials & { readonly clock: Clock }, renewal: Renewal): Credentials {
  const { identity, signer, hash } = renewal;
  const { signing, clock } = present;
  const clientCertificate = toClientCertificate(renewal);
  if (!identity && (signer || !clientCertificate)) {
    throw new InputError('renew needs an identity, or tlsClientCert and tlsClientKey');
  }
  if (identity) {
    checkIdentity(identity);
    if (identity.mspId !== signing?.identity.mspId) {
      throw new InputError(
        signing
          ? `the new identity is of ${identity.mspId}, and the client's of ${signing.identity.mspId}: make a new client`
          : 'a client without a signer has no identity to renew',
      );
    }
  }
  checkCurrent('identity', identity?.credentials);
  checkCurrent('tlsClientCert', clientCertificate?.cert);
  const own = signing && {
    identity: identity ?? signing.identity,
    signer: signer ? querySigner(signer, clock.scheduler) : signing.signer,
    hash: hash ?? signing.hash,
  };
  return toCredentials(own, clientCertificate ?? present.clientCertificate);
}

export function checkIdentity(identity: Partial<Identity> | undefined): void {
  if (!identity?.mspId || !(identity.credentials instanceof Uint8Array)) {
    throw new InputError('identity must have an mspId, and the bytes of a certificate as its credentials');
  }
}

/** `undefined` for what is no X.509 certificate. */
export function validityOf(certificate: Uint8Array | string | undefined): { from: Date; to: Date } | undefined {
  try {
    const { validFrom, validTo } = new X509Certificate(certificate ?? '');
    return { from: new Date(validFrom), to: new Date(validTo) };
  } catch {
    return undefined;
  }
}

function checkCurrent(option: string, certificate: Uint8Array | string | undefined): void {
  const to = validityOf(certificate)?.to;
  if (to && to < calendarTime()) {
    throw new InputError(`the new ${option} expired at ${to.toISOString()}`);
  }
}
