import type { X509Certificate } from 'node:crypto';
import type { msp } from '@hyperledger/fabric-protos';
import type { Role } from '../../policy/policy';
import { asBuffer } from './bytes';
import { revocationKeyOf, revokedBy } from './revocationList';

/** What a channel says of one organisation's certificates. */
export interface Organization {
  /** PEM: the authorities, roots and intermediates, that issue its identities. */
  readonly authorities: string;
  /** PEM: those that issue its TLS certificates. */
  readonly tlsAuthorities: string;
  /** The role that each organisational unit gives, where NodeOUs are on. */
  readonly roles?: ReadonlyMap<string | undefined, Role> | undefined;
  readonly revoked?: ReadonlySet<string> | undefined;
  readonly hashFamily?: string | undefined;
}

export function toOrganization(config: msp.FabricMSPConfig): Organization {
  const join = (...lists: Uint8Array[][]): string =>
    lists
      .flat()
      .map((pem) => asBuffer(pem).toString())
      .join('\n');
  const units = config.getFabricNodeOus();
  const roles = new Map<string | undefined, Role>([
    [units?.getClientOuIdentifier()?.getOrganizationalUnitIdentifier(), 'client'],
    [units?.getAdminOuIdentifier()?.getOrganizationalUnitIdentifier(), 'admin'],
    [units?.getOrdererOuIdentifier()?.getOrganizationalUnitIdentifier(), 'orderer'],
    [units?.getPeerOuIdentifier()?.getOrganizationalUnitIdentifier(), 'peer'],
  ]);
  return {
    authorities: join(config.getRootCertsList_asU8(), config.getIntermediateCertsList_asU8()),
    tlsAuthorities: join(config.getTlsRootCertsList_asU8(), config.getTlsIntermediateCertsList_asU8()),
    roles: units?.getEnable() ? roles : undefined,
    revoked: new Set(config.getRevocationListList_asU8().flatMap((list) => revokedBy(asBuffer(list)))),
    hashFamily: config.getCryptoConfig()?.getSignatureHashFamily(),
  };
}

/** Without NodeOUs nobody is a `peer`, only a `member`. With them, a certificate must have exactly one role to be valid. */
export function roleIn({ roles }: Organization, certificate: X509Certificate): Role | undefined {
  if (!roles) {
    return 'member';
  }
  const units = [certificate.toLegacyObject().subject.OU].flat();
  const [role, another] = units.flatMap((unit) => (unit ? (roles.get(unit) ?? []) : []));
  return another ? undefined : role;
}

export function isRevoked({ revoked }: Organization, certificate: X509Certificate): boolean {
  return revoked !== undefined && revoked.size > 0 && revoked.has(revocationKeyOf(certificate));
}
