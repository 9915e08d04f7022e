import { parseConfigtxlator } from './parseConfigtxlator';
import { PolicyNode } from './policyNode';
import type { ImplicitMetaPolicy, Policy, Principal, ResolvedPolicy, SignaturePolicy } from '../policy';

const N_OF = /^(\d{1,9})-of$/i;

/** Reads the JSON of `configtxlator` or of Fabric's SDKs, or checks and copies a `Policy`. */
export function parseObject(source: unknown): Policy {
  const root = new PolicyNode(source);
  const kind = root.get('kind').value;
  if (kind === undefined) return parseConfigtxlator(root) ?? sdkPolicy(root);
  return kind === 'implicitMeta' ? implicitMeta(root) : resolved(root, 1);
}

function sdkPolicy(root: PolicyNode): SignaturePolicy {
  return jsonRule(root.get('policy'), root.get('identities').items().map(jsonIdentity), 1);
}

function jsonIdentity(field: PolicyNode): Principal {
  const identity = field.get('role');
  return { kind: 'principal', mspId: identity.get('mspId').text('an MSP id'), role: identity.get('name').role() };
}

function jsonRule(field: PolicyNode, identities: readonly Principal[], depth: number): SignaturePolicy {
  const [key = '', ...others] = field.keys();
  const n = N_OF.exec(key)?.[1];
  if (others.length > 0 || (n === undefined && key.toLowerCase() !== 'signed-by')) {
    field.fail('one key, either "signed-by" or a threshold such as "2-of"');
  }
  const inner = field.get(key);
  if (n === undefined) return identities[inner.count()] ?? inner.fail(`an index below ${identities.length}`);
  return { kind: 'gate', n: Number(n), rules: inner.rules(depth).map((rule) => jsonRule(rule, identities, depth + 1)) };
}

function implicitMeta(field: PolicyNode): ImplicitMetaPolicy {
  const rule = field.get('rule').metaRule();
  return { kind: 'implicitMeta', rule, subPolicy: field.get('subPolicy').text('the name of a sub-policy') };
}

function resolved(field: PolicyNode, depth: number): ResolvedPolicy {
  if (field.get('kind').value !== 'combination') return signature(field, depth);
  const members = field.get('policies').rules(depth);
  return {
    kind: 'combination',
    n: field.get('n').count(),
    policies: members.map((member) => resolved(member, depth + 1)),
  };
}

function signature(field: PolicyNode, depth: number): SignaturePolicy {
  const kind = field.get('kind');
  if (kind.value === 'principal') {
    return { kind: 'principal', mspId: field.get('mspId').text('an MSP id'), role: field.get('role').role() };
  }
  if (kind.value !== 'gate') kind.fail('"gate" or "principal"');
  const rules = field.get('rules').rules(depth);
  return { kind: 'gate', n: field.get('n').count(), rules: rules.map((rule) => signature(rule, depth + 1)) };
}
