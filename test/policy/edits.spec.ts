import { expect } from 'chai';
import { countsTowards, minimalSubset, missingOrganizations, parsePolicy, satisfies, standardForm } from '../../lib';
import { snapshotOf } from '../../lib/policy/snapshot';

const peers = ['A', 'B', 'C'].map((mspId) => ({ mspId }));
const principal = (mspId) => ({ kind: 'principal', mspId, role: 'peer' });

const answersFor = (policy) => ({
  satisfies: satisfies(policy, peers),
  subset: minimalSubset(policy, peers),
  missing: missingOrganizations(policy, peers),
  counting: [...peers, { mspId: 'D' }].filter((peer) => countsTowards(policy, peer)),
  statements: [...standardForm(policy)],
});

describe('a policy that is edited after use', () => {
  const edits = {
    'a threshold': (policy) => (policy.n = 1),
    'an inner threshold': (policy) => (policy.rules[1].n = 2),
    'an MSP id': (policy) => (policy.rules[0].mspId = 'D'),
    'a role': (policy) => (policy.rules[0].role = 'admin'),
    'a rule added': (policy) => policy.rules[1].rules.push(principal('D')),
    'a rule removed': (policy) => policy.rules.pop(),
    'a rule exchanged': (policy) => (policy.rules[0] = principal('B')),
    'the order': (policy) => policy.rules[1].rules.reverse(),
    'the kind': (policy) => Object.assign(policy, principal('D')),
  };
  const origins = {
    parsed: () => parsePolicy("AND('A.peer', OR('B.peer', 'C.peer'))"),
    'built by hand': () => ({
      kind: 'gate',
      n: 2,
      rules: [principal('A'), { kind: 'gate', n: 1, rules: [principal('B'), principal('C')] }],
    }),
  };

  for (const [origin, make] of Object.entries(origins)) {
    for (const [change, edit] of Object.entries(edits)) {
      it(`is judged as it now stands: ${origin}, ${change}`, () => {
        const policy = make();
        const before = answersFor(policy);
        edit(policy);
        expect(answersFor(policy))
          .to.deep.equal(answersFor(structuredClone(policy)))
          .and.not.deep.equal(before);
      });
    }
  }

  it('is followed inside a combination', () => {
    const inner = principal('A');
    const policy = { kind: 'combination', n: 1, policies: [inner] } as const;
    expect(answersFor(policy).subset).to.deep.equal([peers[0]]);
    inner.mspId = 'C';
    expect(answersFor(policy).subset).to.deep.equal([peers[2]]);
  });

  it('keeps one snapshot until then', () => {
    const policy = origins.parsed();
    const first = snapshotOf(policy);
    expect(snapshotOf(policy)).to.equal(first);
    expect(snapshotOf(first)).to.equal(first);
    edits['an MSP id'](policy);
    expect(snapshotOf(policy)).to.deep.equal(policy);
    expect(first).to.deep.equal(origins.parsed());
  });
});
