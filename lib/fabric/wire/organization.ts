import type { msp } from '@hyperledger/fabric-protos';
import { asBuffer } from './bytes';

/** What a channel says of one organisation's certificates. */
export interface Organization {
  /** PEM: the authorities, roots and intermediates, that issue its identities. */
  readonly authorities: string;
  /** PEM: those that issue its TLS certificates. */
  readonly tlsAuthorities: string;
  /** The organisational unit that marks its peers, where it tells roles apart. */
  readonly peerUnit?: string | undefined;
  readonly hashFamily?: string | undefined;
}

export function toOrganization(config: msp.FabricMSPConfig): Organization {
  const join = (...lists: Uint8Array[][]): string =>
    lists
      .flat()
      .map((pem) => asBuffer(pem).toString())
      .join('\n');
  const units = config.getFabricNodeOus();
  return {
    authorities: join(config.getRootCertsList_asU8(), config.getIntermediateCertsList_asU8()),
    tlsAuthorities: join(config.getTlsRootCertsList_asU8(), config.getTlsIntermediateCertsList_asU8()),
    peerUnit: units?.getEnable() ? units.getPeerOuIdentifier()?.getOrganizationalUnitIdentifier() : undefined,
    hashFamily: config.getCryptoConfig()?.getSignatureHashFamily(),
  };
}
