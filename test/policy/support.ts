import fc from 'fast-check';
import { parsePolicy, resolvePolicy } from '../../lib';

export const read = (text, organizations = []) => resolvePolicy(parsePolicy(text), organizations);

/** `'A B.admin'` is a peer of A and an admin of B. */
export const signers = (text) =>
  (text.match(/\S+/g) ?? []).map((name) => ({ mspId: name.split('.')[0], role: name.split('.')[1] ?? 'peer' }));

export const names = (endorsers) =>
  endorsers?.map(({ mspId, role }) => (role === 'peer' ? mspId : `${mspId}.${role}`)).join(' ');

export const numbered = (count, make = (n) => `Org${n}`) => Array.from({ length: count }, (_, at) => make(at + 1));

export const peersOf = (mspIds, each = 1) =>
  mspIds.flatMap((mspId) => numbered(each, (n) => ({ id: `${mspId}/${n}`, mspId, role: 'peer' })));

export const quoted = (mspIds) => mspIds.map((mspId) => `'${mspId}.peer'`).join();

export function take(count, iterable) {
  const taken = [];
  for (const item of iterable) if (taken.push(item) === count) break;
  return taken;
}

/** The endorsers left once the policy has passed, or undefined if it fails. A plain model to check the library with. */
function leftAfter(policy, endorsers) {
  if (policy.kind === 'principal') {
    const at = endorsers.findIndex(
      ({ mspId, role }) => mspId === policy.mspId && [role, 'member'].includes(policy.role),
    );
    return at < 0 ? undefined : endorsers.toSpliced(at, 1);
  }
  if (policy.kind === 'combination') {
    return policy.policies.filter((member) => leftAfter(member, endorsers)).length >= policy.n ? endorsers : undefined;
  }
  let left = endorsers;
  let passed = 0;
  for (const rule of policy.rules) {
    const after = leftAfter(rule, left);
    if (after) [left, passed] = [after, passed + 1];
  }
  return passed >= policy.n ? left : undefined;
}

export const passes = (policy, endorsers) => leftAfter(policy, endorsers) !== undefined;

/** Only the order of roles within an organisation can matter, so only those orders are tried. */
function* orders(endorsers) {
  if (endorsers.length === 0) yield [];
  const tried = new Set();
  for (const [at, endorser] of endorsers.entries()) {
    if (endorser.mspId !== endorsers[0].mspId || tried.has(endorser.role)) continue;
    tried.add(endorser.role);
    for (const rest of orders(endorsers.toSpliced(at, 1))) yield [endorser, ...rest];
  }
}

/** By brute force, each subset that passes in some order and contains no other, as sorted indexes. */
export function minimalSets(policy, endorsers) {
  const masks = [];
  const within = (mask) => [...endorsers.keys()].filter((at) => mask & (1 << at));
  for (let mask = 0; mask < 1 << endorsers.length; mask++) {
    if (masks.some((smaller) => (mask & smaller) === smaller)) continue;
    if ([...orders(within(mask).map((at) => endorsers[at]))].some((order) => passes(policy, order))) masks.push(mask);
  }
  return masks.map(within);
}

/** Arbitrary policies and endorsers. Few organisations make the rules compete; many let them be. */
export function arbitraries(organizations, roles) {
  const mspId = fc.constantFrom(...organizations);
  const role = fc.constantFrom(...roles);
  const principal = fc.record({ kind: fc.constant('principal'), mspId, role }).map((fields) => ({ ...fields }));
  const threshold = (kind, key, part) =>
    fc.tuple(fc.array(part, { minLength: 1, maxLength: 3 }), fc.integer({ min: 0, max: 59 })).map(([parts, dice]) => ({
      kind,
      n: dice === 58 ? 0 : dice === 59 ? parts.length + 1 : 1 + (dice % parts.length),
      [key]: parts,
    }));
  const gate = (depth) => threshold('gate', 'rules', depth === 1 ? principal : fc.oneof(principal, gate(depth - 1)));
  return {
    gate: gate(3),
    policy: fc.oneof(gate(3), gate(4), threshold('combination', 'policies', fc.oneof(principal, gate(2)))),
    endorsers: fc.array(fc.record({ mspId, role }), { maxLength: 8, size: 'max' }),
  };
}

export const worlds = {
  'peers of three organisations': arbitraries([...'ABC'], ['peer']),
  'peers of eight organisations': arbitraries([...'ABCDEFGH'], ['peer']),
  'mixed roles': arbitraries([...'AB'], ['peer', 'member', 'admin']),
};

/** Checks a property on a fixed seed. POLICY_RUNS multiplies the runs, for a longer hunt. */
export function check(runs, ...property) {
  fc.assert(fc.property(...property), {
    seed: 1,
    numRuns: runs * Number(process.env.POLICY_RUNS ?? 1),
    unbiased: true,
  });
}
