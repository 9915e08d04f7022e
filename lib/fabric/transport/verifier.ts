import { X509Certificate } from 'node:crypto';
import type { Role } from '../../policy/policy';
import { sameBytes } from '../wire/bytes';
import { decodeIdentity } from '../wire/identity';
import { isRevoked, type Organization, roleIn } from '../wire/organization';
import type { Endorsement } from '../wire/transaction';
import { ProposalError, readable } from './proposalError';
import { signatureCheck, type SignatureCheck } from './signature';

/**
 * Checks that one peer's endorsements are signed by its organisation. A peer seldom changes its certificate, so the
 * last good one is kept and a reply costs one signature check.
 */
export class Verifier {
  lastPassed = false;
  #known: { endorser: Buffer; organization: Organization | undefined; check: SignatureCheck } | undefined;

  constructor(
    readonly mspId: string,
    readonly role: Role = 'peer',
  ) {}

  /** Without an `organization`, any certificate that claims the right MSP id passes. */
  verify({ endorser, payload, signature }: Endorsement, organization: Organization | undefined): void {
    this.lastPassed = false;
    if (!this.#known || this.#known.organization !== organization || !sameBytes(this.#known.endorser, endorser)) {
      const { publicKey } = this.#certificateOf(endorser, organization);
      const check = signatureCheck(publicKey, organization?.hashFamily);
      this.#known = { endorser: Buffer.from(endorser), organization, check };
    }
    if (!this.#known.check([payload, endorser], signature)) {
      throw new ProposalError('fault', 'the signature on its endorsement is not valid');
    }
    this.lastPassed = true;
  }

  #certificateOf(endorser: Uint8Array, organization: Organization | undefined): X509Certificate {
    const { mspId, certificate } = readable(() => decodeIdentity(endorser));
    if (mspId !== this.mspId) {
      throw new ProposalError('fault', `it endorsed for ${mspId || 'nobody'}, not for ${this.mspId}`);
    }
    if (!certificate) {
      throw new ProposalError('fault', 'its certificate cannot be read');
    }
    if (organization && !issuedBy(certificate, organization.authorities)) {
      throw new ProposalError('fault', `its certificate was not issued by ${this.mspId}`);
    }
    if (organization && isRevoked(organization, certificate)) {
      throw new ProposalError('fault', `its certificate has been revoked by ${this.mspId}`);
    }
    if (organization?.roles && roleIn(organization, certificate) !== this.role) {
      throw new ProposalError('fault', `its certificate is not that of a ${this.role} of ${this.mspId}`);
    }
    return certificate;
  }
}

/** Fabric has checked the intermediates against the roots, and it ignores expiry when it validates an endorsement. */
export function issuedBy(certificate: X509Certificate, authorities: string): boolean {
  return (authorities.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [])
    .map((pem) => new X509Certificate(pem))
    .some((authority) => certificate.issuer === authority.subject && certificate.verify(authority.publicKey));
}
