import { expect } from 'chai';
import { minimalSubset, satisfies } from '../../../lib';
import { check, minimalSets, names, numbered, passes, peersOf, quoted, read, signers, worlds } from '../support';

/** Passes for A and C, and fails once B signs too. */
const trap = (n) => `AND(OR(AND('A${n}.peer', 'B${n}.peer'), 'C${n}.peer'), 'A${n}.peer')`;
const trapped = (count) => peersOf(numbered(count, (n) => [`A${n}`, `B${n}`, `C${n}`]).flat());

describe('minimalSubset', () => {
  for (const [behaviour, text, given, expected] of [
    ['prefers earlier endorsers', "OutOf(2, 'A.peer', 'B.peer', 'C.peer')", 'C W C A B', 'C A'],
    ['drops those of an unfinished branch', "OR(AND('A.peer', 'B.peer'), 'C.peer')", 'A C B', 'C'],
    ['prefers a short prefix to a small set', "OR(AND('A.peer', 'B.peer'), 'C.peer')", 'A B C', 'A B'],
    ['leaves out an endorser that breaks the set', trap(''), 'A B C', 'A C'],
    ['adds what a greedy gate will swallow', "AND(OR('A.peer', 'A.peer'), 'A.peer')", 'A A A A', 'A A A'],
    ['reorders roles', "AND('A.member', 'A.admin')", 'A.admin A', 'A A.admin'],
    ['keeps the order otherwise', `AND(${trap(1)}, ${trap(2)})`, 'C2 B1 C1 A2 A1', 'C2 C1 A2 A1'],
    ['needs nobody for a threshold of 0', "OutOf(0, 'A.peer')", 'A', ''],
    ['finds nothing among too few', "AND('A.peer', 'B.peer')", 'A A', undefined],
    ['finds nothing where only a matching exists', "AND(OR('A.peer', 'B.peer'), 'B.peer')", 'A B', undefined],
  ]) {
    it(behaviour, () => {
      expect(names(minimalSubset(read(text), signers(given)))).to.equal(expected);
    });
  }

  it('carries nothing over from one call to the next', () => {
    const policy = read("AND('A.peer', 'B.peer')");
    const results = ['A', 'B', 'B A', 'A'].map((given) => names(minimalSubset(policy, signers(given))));
    expect(results).to.deep.equal([undefined, undefined, 'B A', undefined]);
  });

  for (const [name, world] of Object.entries(worlds)) {
    it(`finds a minimal set in the shortest prefix, as brute force does, on ${name}`, () => {
      check(600, world.policy, world.endorsers, (policy, endorsers) => {
        const sets = minimalSets(policy, endorsers);
        const subset = minimalSubset(policy, endorsers);
        expect(subset !== undefined).to.equal(sets.length > 0);
        if (subset === undefined) return;
        const indexes = subset.map((endorser) => endorsers.indexOf(endorser)).sort();
        expect(passes(policy, subset)).to.equal(true);
        expect(sets).to.deep.include(indexes);
        expect(indexes.at(-1)).to.equal(sets[0].at(-1));
      });
    });
  }

  describe('where trying subsets would never end', () => {
    const mspIds = numbered(64);
    const traps = numbered(40, trap);
    const roles = numbered(12, () => "'A.member', 'A.admin', 'A.client'");
    for (const [name, policy, endorsers, size] of [
      ['a majority of 64', read('MAJORITY Endorsement', mspIds), peersOf(mspIds, 4), 33],
      ['a majority and one of it again', read(`AND('Org1.peer', OutOf(33, ${quoted(mspIds)}))`), peersOf(mspIds), 34],
      ['forty traps', read(`AND(${traps})`), trapped(40), 80],
      ['half of forty traps', read(`OutOf(20, ${traps})`), trapped(40), 40],
      [
        'forty traps that are entangled',
        read(`AND(${traps}, OR('C1.peer', 'D.peer'))`),
        [...trapped(40), ...signers('D')],
        81,
      ],
      [
        'a trap after sixty choices',
        read(`AND(OutOf(30, ${quoted(mspIds)}), ${trap(1)})`),
        [...peersOf(mspIds), ...trapped(1)],
        32,
      ],
      ['one greedy gate too many', read(`AND(OutOf(33, ${quoted(mspIds)}), 'Org1.peer')`), peersOf(mspIds), undefined],
      [
        '36 signatures in three roles',
        read(`AND(${roles})`),
        signers('A.admin '.repeat(12) + 'A.client '.repeat(12) + 'A '.repeat(12)),
        36,
      ],
      ['a gate of 20,000', read(`AND(${quoted(numbered(20_000))})`), peersOf(numbered(20_000)), 20_000],
    ]) {
      it(`settles ${name}`, () => {
        const subset = minimalSubset(policy, endorsers);
        expect(subset?.length).to.equal(size);
        expect(satisfies(policy, subset ?? endorsers)).to.equal(size !== undefined);
      });
    }

    it('sees through a hopeless case', () => {
      // Each gate takes a signature of every organisation, so the third finds none.
      const few = numbered(30);
      const policy = read(`AND(OutOf(10, ${quoted(few)}), OutOf(1, ${quoted(few)}), OutOf(1, ${quoted(few)}))`);
      expect(minimalSubset(policy, peersOf(few, 2))).to.equal(undefined);
    });

    it('still accepts endorsers that pass as given, when the search runs out of steps', () => {
      const many = numbered(2000);
      const policy = read(`AND(OutOf(1000, ${quoted(many)}), OutOf(1000, ${quoted(many)}))`);
      expect(satisfies(policy, minimalSubset(policy, peersOf(many, 2)))).to.equal(true);
    });
  });
});
