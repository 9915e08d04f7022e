import { common, msp } from '@hyperledger/fabric-protos';
import type { SignaturePolicy } from '../../../lib';

interface Message {
  serializeBinary(): Uint8Array;
}

/** Builds a protobuf message from plain fields: an array sets a list, and a `Map` fills a map. */
export function make<M extends Message>(Type: new () => M, fields: Record<string, unknown> = {}): M {
  const message = new Type();
  for (const [field, value] of Object.entries(fields)) {
    const name = field[0].toUpperCase() + field.slice(1);
    if (value instanceof Map) value.forEach((item, key) => message[`get${name}Map`]().set(key, item));
    else if (value !== undefined) message[Array.isArray(value) ? `set${name}List` : `set${name}`](value);
  }
  return message;
}

export function bytesOf<M extends Message>(Type: new () => M, fields?: Record<string, unknown>): Buffer {
  return Buffer.from(make(Type, fields).serializeBinary());
}

export function policyEnvelope(policy: SignaturePolicy): common.SignaturePolicyEnvelope {
  const identities: msp.MSPPrincipal[] = [];
  const ruleOf = (part: SignaturePolicy): common.SignaturePolicy => {
    if (part.kind === 'gate') {
      const nOutOf = make(common.SignaturePolicy.NOutOf, { n: part.n, rules: part.rules.map(ruleOf) });
      return make(common.SignaturePolicy, { nOutOf });
    }
    const role = msp.MSPRole.MSPRoleType[part.role.toUpperCase()];
    const principal = bytesOf(msp.MSPRole, { mspIdentifier: part.mspId, role });
    return make(common.SignaturePolicy, { signedBy: identities.push(make(msp.MSPPrincipal, { principal })) - 1 });
  };
  return make(common.SignaturePolicyEnvelope, { rule: ruleOf(policy), identities });
}
