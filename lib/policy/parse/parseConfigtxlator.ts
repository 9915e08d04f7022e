import type { PolicyNode } from './policyNode';
import type { ImplicitMetaPolicy, Policy, Principal, SignaturePolicy } from '../policy';
import { ROLES } from '../roles';

/** The values of `type` in Fabric's `Policy` message. */
const [SIGNATURE, IMPLICIT_META] = [1, 3];

/** The tags of the two fields of `MSPRole`. */
const [MSP_ID_TAG, ROLE_TAG] = [0x0a, 0x10];

/**
 * Reads the JSON into which `configtxlator` decodes a policy, or gives `undefined` if the object is none. Other
 * protobuf tools leave out a field that has its default value, so that is allowed.
 */
export function parseConfigtxlator(root: PolicyNode): Policy | undefined {
  if (root.has('channel_config_policy_reference')) {
    root.get('channel_config_policy_reference').fail("a policy, not the name of one in the channel's configuration");
  }
  if (root.has('signature_policy')) return envelope(root.get('signature_policy'));
  if (root.has('sub_policy')) return implicitMeta(root);
  if (root.has('rule')) return envelope(root);
  if (root.has('value')) return typed(root);
  if (!root.has('identities') && root.has('policy') && root.get('policy').has('type')) return typed(root.get('policy'));
  return undefined;
}

function typed(policy: PolicyNode): Policy {
  const type = policy.get('type');
  if (type.count() === SIGNATURE) return envelope(policy.get('value'));
  if (type.count() === IMPLICIT_META) return implicitMeta(policy.get('value'));
  return type.fail(`${SIGNATURE} (a signature policy) or ${IMPLICIT_META} (an implicit meta policy)`);
}

function implicitMeta(field: PolicyNode): ImplicitMetaPolicy {
  const subPolicy = field.get('sub_policy').text('the name of a sub-policy');
  return { kind: 'implicitMeta', rule: field.get('rule', 'ANY').metaRule(), subPolicy };
}

function envelope(field: PolicyNode): SignaturePolicy {
  const identities = field.get('identities', []).items();
  const principals: Principal[] = [];
  return convert(field.get('rule'), 1);

  function convert(rule: PolicyNode, depth: number): SignaturePolicy {
    if (rule.has('signed_by') === rule.has('n_out_of')) rule.fail('either "signed_by" or "n_out_of"');
    if (rule.has('signed_by')) {
      const index = rule.get('signed_by');
      const identity = identities[index.count()] ?? index.fail(`an index below ${identities.length}`);
      return (principals[index.count()] ??= principal(identity));
    }
    const gate = rule.get('n_out_of');
    const rules = gate.get('rules', []).rules(depth);
    return { kind: 'gate', n: gate.get('n', 0).count(), rules: rules.map((inner) => convert(inner, depth + 1)) };
  }
}

function principal(identity: PolicyNode): Principal {
  const classification = identity.get('principal_classification', 'ROLE');
  if (classification.text('ROLE').toUpperCase() !== 'ROLE') {
    classification.fail('ROLE, the only kind of principal that can be evaluated here');
  }
  const field = identity.get('principal');
  if (typeof field.value === 'string') return decodeRole(field.value) ?? field.fail('an MSPRole in base64');
  const mspId = field.get('msp_identifier').text('an MSP id');
  return { kind: 'principal', mspId, role: field.get('role', 'member').role() };
}

/** Within an `ApplicationPolicy`, `configtxlator` leaves principals encoded. */
function decodeRole(base64: string): Principal | undefined {
  try {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const [tag, low = 0, high = 0] = bytes;
    // The length of the MSP id takes seven bits of each byte.
    const [start, length] = low < 0x80 ? [2, low] : [3, low - 0x80 + high * 0x80];
    const [roleTag = ROLE_TAG, number = 0] = bytes.subarray(start + length);
    const role = ROLES[number];
    const isWhole = length > 0 && [start + length, start + length + 2].includes(bytes.length);
    if (tag !== MSP_ID_TAG || roleTag !== ROLE_TAG || !isWhole || !role) return undefined;
    const mspId = new TextDecoder('utf-8', { fatal: true }).decode(bytes.subarray(start, start + length));
    return { kind: 'principal', mspId, role };
  } catch {
    return undefined;
  }
}
