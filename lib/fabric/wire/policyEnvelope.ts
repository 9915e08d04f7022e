import { common, msp } from '@hyperledger/fabric-protos';
import { messageOf } from '../../core/messageOf';
import type { Principal, Role, SignaturePolicy } from '../../policy/policy';
import { decode } from './decode';

/** By their numbers in `MSPRole`. */
const ROLES: readonly Role[] = ['member', 'admin', 'client', 'peer', 'orderer'];
const MAX_DEPTH = 100;

/**
 * Decodes a `SignaturePolicyEnvelope`, the form in which Fabric stores chaincode, collection and key-level policies.
 *
 * @throws if the bytes are not one, if it nests over 100 deep, or if it names an organisational unit or a single
 * identity in place of a role.
 */
export function decodeSignaturePolicy(bytes: Uint8Array): SignaturePolicy {
  try {
    return fromEnvelope(decode(common.SignaturePolicyEnvelope, bytes));
  } catch (cause) {
    throw new Error(`Cannot read the SignaturePolicyEnvelope: ${messageOf(cause)}`, { cause });
  }
}

export function fromEnvelope(envelope: common.SignaturePolicyEnvelope): SignaturePolicy {
  const identities = envelope.getIdentitiesList();
  const convert = (rule: common.SignaturePolicy | undefined, depth: number): SignaturePolicy => {
    if (depth > MAX_DEPTH) {
      throw new Error(`its rules nest more than ${MAX_DEPTH} deep`);
    }
    const gate = rule?.getNOutOf();
    if (gate) {
      return { kind: 'gate', n: gate.getN(), rules: gate.getRulesList().map((inner) => convert(inner, depth + 1)) };
    }
    if (!rule?.hasSignedBy()) {
      throw new Error('a rule is missing');
    }
    const identity = identities[rule.getSignedBy()];
    if (!identity) {
      throw new Error(`a rule names identity ${rule.getSignedBy()}, and there are ${identities.length}`);
    }
    return toPrincipal(identity);
  };
  return convert(envelope.getRule(), 0);
}

export function toPrincipal(identity: msp.MSPPrincipal): Principal {
  if (identity.getPrincipalClassification() !== msp.MSPPrincipal.Classification.ROLE) {
    throw new Error('it names a principal that is not a role in an organisation');
  }
  const principal = decode(msp.MSPRole, identity.getPrincipal_asU8());
  const role = ROLES[principal.getRole()];
  if (!role) {
    throw new Error(`it names the unknown role ${principal.getRole()}`);
  }
  return { kind: 'principal', mspId: principal.getMspIdentifier(), role };
}
