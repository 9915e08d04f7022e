import { expect } from 'chai';
import { countsTowards, minimalSubset, missingOrganizations, organizationsOf } from '../../../lib';
import { check, peersOf, read, signers, worlds } from '../support';

describe('missingOrganizations', () => {
  for (const [behaviour, text, given, expected] of [
    ['is empty when the policy can be met', "OR('A.peer', 'B.peer')", 'B', ''],
    ['names each absent one', "AND('A.peer', 'B.peer', 'C.peer')", 'B', 'AC'],
    ['names all that could fill a threshold', "OutOf(2, 'A.peer', 'B.peer', 'C.peer')", 'A', 'BC'],
    ['passes over a part that is met', "AND(OR('A.peer', 'B.peer'), 'C.peer')", 'A', 'C'],
    ['names one with too few peers', "AND('A.peer', 'A.peer', 'B.peer')", 'A B', 'A'],
    ['names one that lacks the role', "AND('A.admin', 'B.member')", 'A B', 'A'],
    ['names one that a greedy gate uses up', "AND(OR('A.peer', 'B.peer'), 'B.peer')", 'A B', 'B'],
    ['blames no bystander of a contest', "AND('A.peer', 'A.peer', OR('C.peer', 'D.peer'))", 'A C', 'A'],
    ['is empty when nobody could help', "OutOf(2, 'A.peer')", 'A', ''],
  ]) {
    it(behaviour, () => {
      expect(missingOrganizations(read(text), signers(given))).to.deep.equal([...expected]);
    });
  }

  it('names the absent ones of a rule', () => {
    expect(missingOrganizations(read('MAJORITY Endorsement', [...'ABCD']), signers('A C'))).to.deep.equal(['B', 'D']);
  });

  it('names enough: more peers of those organisations meet any policy that can be met', () => {
    for (const world of [worlds['peers of three organisations'], worlds['peers of eight organisations']]) {
      check(400, world.policy, world.endorsers, (policy, endorsers) => {
        const metWith = (mspIds) => minimalSubset(policy, [...endorsers, ...peersOf(mspIds, 30)]) !== undefined;
        return metWith(missingOrganizations(policy, endorsers)) === metWith(organizationsOf(policy));
      });
    }
  });
});

describe('organizationsOf', () => {
  it('names each once, in order', () => {
    expect(organizationsOf(read("OR('B.peer', AND('A.peer', 'B.admin'))"))).to.deep.equal(['B', 'A']);
  });
});

describe('countsTowards', () => {
  it('minds the organisation and the role', () => {
    const policy = read("AND('A.peer', 'B.member')");
    const counted = signers('A A.admin B.admin C').map((endorser) => countsTowards(policy, endorser));
    expect(counted).to.deep.equal([true, false, true, false]);
  });
});
