import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { common, msp } from '@hyperledger/fabric-protos';
import { issuersOf } from './certificates';
import { certificateOf, type FabricNode, type Organization } from './layout';

const { Classification } = msp.MSPPrincipal;

export function withRole(mspId: string, role: keyof msp.MSPRole.MSPRoleTypeMap): msp.MSPPrincipal {
  const message = new msp.MSPRole();
  message.setMspIdentifier(mspId);
  message.setRole(msp.MSPRole.MSPRoleType[role]);
  return principal(Classification.ROLE, message.serializeBinary());
}

/** For an organisation whose identities were reissued. */
export function inUnit(organization: Organization, unit: string): msp.MSPPrincipal {
  const message = new msp.OrganizationUnit();
  message.setMspIdentifier(organization.mspId);
  message.setOrganizationalUnitIdentifier(unit);
  message.setCertifiersIdentifier(
    createHash('sha256')
      .update(Buffer.concat(issuersOf(organization)))
      .digest(),
  );
  return principal(Classification.ORGANIZATION_UNIT, message.serializeBinary());
}

export function exactly(peer: FabricNode): msp.MSPPrincipal {
  const message = new msp.SerializedIdentity();
  message.setMspid(peer.mspId);
  message.setIdBytes(fs.readFileSync(certificateOf(peer)));
  return principal(Classification.IDENTITY, message.serializeBinary());
}

export function outOf(count: number, ...principals: msp.MSPPrincipal[]): common.SignaturePolicyEnvelope {
  const gate = new common.SignaturePolicy.NOutOf();
  gate.setN(count);
  principals.forEach((_principal, index) => gate.addRules().setSignedBy(index));
  const rule = new common.SignaturePolicy();
  rule.setNOutOf(gate);
  const envelope = new common.SignaturePolicyEnvelope();
  envelope.setRule(rule);
  envelope.setIdentitiesList(principals);
  return envelope;
}

function principal(kind: (typeof Classification)[keyof typeof Classification], bytes: Uint8Array): msp.MSPPrincipal {
  const message = new msp.MSPPrincipal();
  message.setPrincipalClassification(kind);
  message.setPrincipal(bytes);
  return message;
}
