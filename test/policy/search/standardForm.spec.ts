import { expect } from 'chai';
import { organizationsOf, peerStandardForm, PolicyError, satisfies, standardForm } from '../../../lib';
import { check, minimalSets, names, numbered, passes, peersOf, quoted, read, take, worlds } from '../support';

const mspIds = numbered(64);

describe('standardForm', () => {
  for (const [behaviour, text, expected] of [
    ['lists the combinations of OutOf', "OutOf(2, 'A.peer', 'B.peer', 'C.peer')", ['A B', 'A C', 'B C']],
    [
      'distributes AND over OR',
      "AND(OR('A.peer', 'B.admin'), OR('C.peer', 'D.peer'))",
      ['A C', 'A D', 'B.admin C', 'B.admin D'],
    ],
    ['drops a statement that contains another', "OR(AND('A.peer', 'B.peer'), 'A.peer')", ['A']],
    ['lists a statement once', "OR(AND('A.peer', 'B.peer'), AND('B.peer', 'A.peer'))", ['A B']],
    ['repeats an organisation that must sign twice', "OutOf(2, 'A.peer', 'A.peer', 'A.peer')", ['A A']],
    ['leaves out what greedy evaluation refuses', "AND(OR('A.peer', 'B.peer'), 'B.peer')", ['B B']],
    ['adds what greedy evaluation swallows', "AND(OR('A.peer', 'A.peer'), 'A.peer')", ['A A A']],
    ['asks for no role where any member will do', "OR('A.peer', 'A.member')", ['A.member']],
    ['keeps a role that is needed', "AND('A.member', 'A.admin')", ['A.member A.admin']],
    ['shares a signature between sub-policies', "AllOf('A.peer', OR('A.peer', 'B.peer'))", ['A']],
    ['counts a rule that needs nobody', "OutOf(2, OutOf(0, 'A.peer'), 'B.peer', 'C.peer')", ['B', 'C']],
    ['has an empty statement if nobody need sign', "OutOf(0, 'A.peer')", ['']],
    ['has none if nothing passes', "OutOf(2, 'A.peer')", []],
  ]) {
    it(behaviour, () => {
      expect([...standardForm(read(text))].map(names)).to.deep.equal(expected);
    });
  }

  it('has C(12, 7) statements for a majority of twelve', () => {
    expect(new Set([...standardForm(read('MAJORITY Endorsement', numbered(12)))].map(names)).size).to.equal(792);
  });

  for (const [name, policy, size] of [
    ['a majority of 64', read('MAJORITY Endorsement', mspIds), 33],
    ['forty choices', read(`AND(${numbered(40, (n) => `OR('A${n}.peer', 'B${n}.peer')`)})`), 40],
    ['a majority and one of it again', read(`AND('Org1.peer', OutOf(33, ${quoted(mspIds)}))`), 34],
    ['overlapping alternatives', read(`OR(OutOf(33, ${quoted(mspIds)}), AND('Org64.peer', 'Other.peer'))`), 33],
  ]) {
    it(`starts on ${name} without expanding it`, () => {
      const first = take(20, standardForm(policy));
      expect(new Set(first.map(names)).size).to.equal(20);
      for (const statement of first)
        expect([statement.length, satisfies(policy, statement)]).to.deep.equal([size, true]);
    });
  }

  it('takes the widest and the deepest policies', () => {
    const [wide] = standardForm(read(`AND(${quoted(numbered(20_000))})`));
    expect(wide).to.have.length(20_000);
    const deep = read(numbered(100, (n) => `OR('Org${n}.peer', `).join('') + "'Last.peer'" + ')'.repeat(100));
    expect([...standardForm(deep)]).to.have.length(101);
  });

  it('fails clearly rather than search for ever', () => {
    const policy = read(`OR(OutOf(33, ${quoted(mspIds)}), OutOf(32, ${quoted(mspIds)}))`);
    expect(() => take(1, standardForm(policy))).to.throw(PolicyError, 'overlap too much to expand');
  });

  it('gives up on a form whose every statement costs more than it earns', () => {
    const many = quoted(numbered(600));
    const policy = read(`OR(OutOf(300, ${many}), AND('Org1.peer', 'Other.peer'))`);
    expect(take(2, standardForm(policy))).to.have.length(2);
    expect(() => take(200, standardForm(policy))).to.throw(PolicyError, 'overlap too much to expand');
  });

  for (const gate of ['AND', 'OR']) {
    it(`gives up on an ${gate} that names one organisation 50,000 times`, () => {
      const policy = read(`${gate}(${"'A.peer',".repeat(50_000)})`);
      expect(() => [...standardForm(policy)]).to.throw(PolicyError, 'overlap too much to expand');
    });
  }

  it('is the peer level with enough peers, each named by its organisation', () => {
    const key = (statement) => names(statement).split(' ').sort().join();
    check(150, worlds['peers of three organisations'].gate, (policy) => {
      const peers = peersOf(organizationsOf(policy), 2);
      const within = [...standardForm(policy)].filter((statement) =>
        statement.every(({ mspId }) => statement.filter((other) => other.mspId === mspId).length <= 2),
      );
      const expected = new Set(minimalSets(policy, peers).map((set) => key(set.map((at) => peers[at]))));
      expect(within.map(key)).to.have.members([...expected]);
    });
  });

  it('lists only statements that pass, whatever the roles', () => {
    check(100, worlds['mixed roles'].gate, (policy) =>
      take(10, standardForm(policy)).every((statement) => passes(policy, statement)),
    );
  });
});

describe('peerStandardForm', () => {
  const ids = (statement) => statement.map(({ id }) => id).join(' ');

  it("expands the paper's example into twelve pairs", () => {
    const form = [...peerStandardForm(read("OutOf(2, 'A.peer', 'B.peer', 'C.peer')"), peersOf([...'ABC'], 2))];
    expect(form.slice(0, 5).map(ids)).to.deep.equal(['A/1 B/1', 'A/1 B/2', 'A/2 B/1', 'A/2 B/2', 'A/1 C/1']);
    expect(form).to.have.length(12);
  });

  it('takes different peers where an organisation signs twice', () => {
    const form = peerStandardForm(read("AND('A.member', 'A.peer')"), peersOf(['A'], 3));
    expect([...form].map(ids)).to.deep.equal(['A/1 A/2', 'A/1 A/3', 'A/2 A/3']);
  });

  it('skips organisations without peers at once', () => {
    const form = peerStandardForm(read('MAJORITY Endorsement', mspIds), peersOf(mspIds.slice(31)));
    expect([...form].map((statement) => statement.length)).to.deep.equal([33]);
  });

  it('starts on a majority of 64 with four peers each', () => {
    const first = take(100, peerStandardForm(read('MAJORITY Endorsement', mspIds), peersOf(mspIds, 4)));
    expect(new Set(first.map(ids)).size).to.equal(100);
  });

  for (const [name, world] of Object.entries(worlds)) {
    it(`lists the sets that brute force finds, on ${name}`, () => {
      check(400, world.policy, world.endorsers, (policy, peers) => {
        const form = [...peerStandardForm(policy, peers)];
        expect(form.every((statement) => passes(policy, statement))).to.equal(true);
        const indexes = form.map((statement) => statement.map((peer) => peers.indexOf(peer)).sort());
        expect(indexes.map(String).sort()).to.deep.equal(minimalSets(policy, peers).map(String).sort());
      });
    });
  }
});
