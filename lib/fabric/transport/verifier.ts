import { X509Certificate } from 'node:crypto';
import { msp } from '@hyperledger/fabric-protos';
import { asBuffer, sameBytes } from '../wire/bytes';
import { decode } from '../wire/decode';
import type { Organization } from '../wire/organization';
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

  constructor(readonly mspId: string) {}

  /** Without an `organization`, any certificate that claims the right MSP id passes. */
  verify({ endorser, payload, signature }: Endorsement, organization: Organization | undefined): void {
    this.lastPassed = false;
    if (!this.#known || this.#known.organization !== organization || !sameBytes(this.#known.endorser, endorser)) {
      const { publicKey } = this.#certificateOf(endorser, organization);
      const check = signatureCheck(publicKey, organization?.hashFamily);
      this.#known = { endorser: Buffer.from(endorser), organization, check };
    }
    if (!this.#known.check(Buffer.concat([payload, endorser]), signature)) {
      throw new ProposalError('fault', 'the signature on its endorsement is not valid');
    }
    this.lastPassed = true;
  }

  #certificateOf(endorser: Uint8Array, organization: Organization | undefined): X509Certificate {
    const identity = readable(() => decode(msp.SerializedIdentity, endorser));
    if (identity.getMspid() !== this.mspId) {
      throw new ProposalError('fault', `it endorsed for ${identity.getMspid() || 'nobody'}, not for ${this.mspId}`);
    }
    const certificate = readable(() => new X509Certificate(asBuffer(identity.getIdBytes_asU8())));
    if (organization && !issuedBy(certificate, organization.authorities)) {
      throw new ProposalError('fault', `its certificate was not issued by ${this.mspId}`);
    }
    if (organization?.peerUnit && !unitsOf(certificate).includes(organization.peerUnit)) {
      throw new ProposalError('fault', `its certificate is not that of a peer of ${this.mspId}`);
    }
    return certificate;
  }
}

/** Fabric has checked the intermediates against the roots, and it ignores expiry when it validates an endorsement. */
function issuedBy(certificate: X509Certificate, authorities: string): boolean {
  return (authorities.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [])
    .map((pem) => new X509Certificate(pem))
    .some((authority) => certificate.issuer === authority.subject && certificate.verify(authority.publicKey));
}

/** Fabric CA puts several units in one part of the name, which prints them on one line. */
function unitsOf({ subject }: X509Certificate): string[] {
  return subject.split(/\n| \+ /).flatMap((part) => (part.startsWith('OU=') ? [part.slice(3)] : []));
}
