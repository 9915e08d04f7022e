import { expect } from 'chai';
import { parsePolicy, PolicyError, resolvePolicy, satisfies } from '../../../lib';
import { check, numbered, passes, signers, worlds } from '../support';

describe('satisfies', () => {
  for (const [behaviour, text, passing, failing] of [
    ['needs n rules', "OutOf(2, 'X.peer', 'Y.peer', 'Z.peer')", ['X Z', 'Z W Y'], ['', 'X X', 'X W']],
    ['spends a signature once', "AND('X.peer', 'X.peer')", ['X X'], ['X']],
    ['does not stop a gate at n', "AND(OR('X.peer', 'Y.peer'), 'Y.peer')", ['Y Y', 'X Y Y'], ['X Y', 'Y X']],
    ['goes from left to right', "AND('Y.peer', OR('X.peer', 'Y.peer'))", ['X Y'], ['Y']],
    ['takes back what a failed rule drew', "OR(AND('X.peer', 'Y.peer'), 'X.peer')", ['X'], ['Y']],
    ['can fail for an extra endorser', "AND(OR(AND('X.peer', 'Y.peer'), 'Z.peer'), 'X.peer')", ['X Z'], ['X Y Z']],
    ['takes the first match', "AND('X.member', 'X.client')", ['X X.client'], ['X.client X']],
    ['lets any role be a member', "OR('X.member')", ['X', 'X.admin', 'X.orderer', 'X.member'], ['Y']],
    ['matches other roles exactly', "OR('X.peer')", ['X'], ['X.admin', 'X.client', 'X.member']],
    ['minds the case of MSP ids', "OR('X.peer')", ['X'], ['x']],
    ['passes a threshold of 0, which still spends', "AND(OutOf(0, 'X.peer'), 'X.peer')", ['X X'], ['X']],
    ['never passes a threshold above the rules', "OR(OutOf(2, 'X.peer'), 'Y.peer')", ['Y'], ['X X']],
    ['lets one signature serve several sub-policies', "AllOf('X.peer', OR('X.peer', 'Y.peer'))", ['X'], ['Y']],
    ['takes any name as an MSP id', "AND('__proto__.peer', 'constructor.peer')", ['constructor __proto__'], ['X']],
  ]) {
    it(behaviour, () => {
      for (const each of passing) expect(satisfies(parsePolicy(text), signers(each)), each).to.equal(true);
      for (const each of failing) expect(satisfies(parsePolicy(text), signers(each)), each).to.equal(false);
    });
  }

  it('takes an endorser without a role for a peer', () => {
    expect(satisfies(parsePolicy("OR('X.peer')"), [{ mspId: 'X' }])).to.equal(true);
  });

  it('needs the organisations for a rule', () => {
    const rule = parsePolicy('MAJORITY Endorsement');
    expect(() => satisfies(rule, signers('X'))).to.throw(PolicyError, "without the channel's organisations");
    expect(satisfies(rule, signers('X'), ['X', 'Y'])).to.equal(false);
    expect(satisfies(rule, signers('X Y'), ['X', 'Y', 'Z'])).to.equal(true);
  });

  for (const [name, { policy, endorsers }] of Object.entries(worlds)) {
    it(`agrees with a plain model on ${name}`, () => {
      check(300, policy, endorsers, (each, given) => satisfies(each, given) === passes(each, given));
    });
  }
});

describe('resolvePolicy', () => {
  it('sets the thresholds for 0 to 5 organisations', () => {
    const thresholds = (text) => [0, 1, 2, 3, 4, 5].map((count) => resolvePolicy(parsePolicy(text), numbered(count)).n);
    expect(thresholds('ANY Endorsement')).to.deep.equal([0, 1, 1, 1, 1, 1]);
    expect(thresholds('MAJORITY Endorsement')).to.deep.equal([0, 1, 2, 2, 3, 3]);
    expect(thresholds('ALL Endorsement')).to.deep.equal([0, 1, 2, 3, 4, 5]);
  });

  it('counts an organisation without the sub-policy, which never passes', () => {
    const subPolicies = { X: parsePolicy("OR('X.peer')"), get: null };
    for (const organizations of [subPolicies, new Map(Object.entries(subPolicies))]) {
      expect(satisfies(parsePolicy('ANY Own'), signers('X'), organizations)).to.equal(true);
      expect(satisfies(parsePolicy('MAJORITY Own'), signers('X get'), organizations)).to.equal(false);
    }
  });

  it('counts an MSP id once, and gives a standard sub-policy its usual role', () => {
    expect(resolvePolicy(parsePolicy('ALL Admins'), ['X', 'X'])).to.deep.equal(parsePolicy("AllOf('X.admin')"));
  });

  it('does not guess what another sub-policy means', () => {
    expect(() => resolvePolicy(parsePolicy('ANY Own'), ['X'])).to.throw(PolicyError, 'Unknown sub-policy "Own"');
  });
});
