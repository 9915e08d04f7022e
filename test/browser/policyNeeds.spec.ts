import { expect } from 'chai';
import { parsePolicy } from '../../lib';
import { policyNeeds } from '../../nodes/editor/fields/policyNeeds';

describe("the policy field's words", () => {
  const cases = {
    "OR('A.peer')": 'A',
    "AND('A.peer', 'B.member', 'C.admin')": 'A, B and C (admin)',
    "OR('A.peer', 'B.peer', 'C.peer')": '1 of A, B, C',
    "OR(AND('A.peer', 'B.peer'), 'C.peer')": '(A and B) or C',
    "AND('A.peer', OutOf(2, 'B.peer', 'C.peer', 'D.peer'))": 'A and (2 of B, C, D)',
    "AtLeast(2, OR('A.peer'), OR('B.peer'), OR('C.peer'))": '2 of A, B, C',
    "OutOf(2, 'A.peer')": '2 of A',
    "OutOf(0, 'A.peer')": 'nobody',
    'MAJORITY Endorsement': 'more than half of the organisations',
  };
  for (const [policy, words] of Object.entries(cases)) {
    it(policy, () => expect(policyNeeds(parsePolicy(policy))).to.equal(words));
  }

  it('are cut short for a huge policy', () => {
    const principals = Array.from({ length: 1000 }, (_, n) => `'Org${n}.peer'`);
    expect(policyNeeds(parsePolicy(`AND(${principals})`))).to.match(/^Org0, Org1, .{300,400}…$/);
  });
});
