import { expect } from 'chai';
import {
  type Condition,
  firstToEvaluate,
  gatewaysFor,
  type GatewayUse,
  type Needs,
  standingFor,
  stateOf,
} from '../../../lib/fabric/channel/condition';

const SOUND: Condition = {
  mspId: 'Home',
  link: 'ready',
  ledger: 'current',
  history: 'whole',
  firstBlock: 0,
  seedRank: Infinity,
  isSeedsSibling: true,
  membership: 'listed',
  isFull: false,
  isStalled: false,
  isPreferred: false,
  lacksGateway: false,
};
const peer = (facts: Partial<Condition> = {}): Condition => ({ ...SOUND, ...facts });
const seed = (facts: Partial<Condition> = {}) => peer({ seedRank: 1, isSeedsSibling: false, ...facts });

describe("a peer's condition", () => {
  for (const [facts, endorse, evaluate, state] of [
    [{}, 'preferred', 'doubtful', 'ready'],
    [{ link: 'connecting' }, 'standby', 'doubtful', 'connecting'],
    [{ link: 'unreachable', ledger: 'lagging' }, 'down', 'down', 'unreachable'],
    [{ ledger: 'behind' }, 'preferred', 'doubtful', 'ready'],
    [{ ledger: 'lagging' }, 'doubtful', 'down', 'lagging'],
    [{ history: 'unknown' }, 'doubtful', 'doubtful', 'ready'],
    [{ history: 'shorter', isSeedsSibling: false }, 'preferred', 'doubtful', 'ready'],
    [{ membership: 'missing' }, 'doubtful', 'down', 'ready'],
    [{ isFull: true }, 'doubtful', 'down', 'ready'],
    [{ isStalled: true }, 'preferred', 'down', 'ready'],
  ] as const) {
    it(`is ${endorse} to endorse and ${evaluate} to evaluate, with ${JSON.stringify(facts)}`, () => {
      const each = peer(facts);
      expect([standingFor('endorse', each), standingFor('evaluate', each), stateOf(each)]).to.eql([
        endorse,
        evaluate,
        state,
      ]);
    });
  }

  for (const [peers, first] of [
    [[peer(), seed({ seedRank: 2 }), seed({ link: 'connecting' })], 2],
    [[peer(), peer(), seed({ ledger: 'lagging' })], 0],
    [[seed(), peer({ isPreferred: true }), peer({ isPreferred: true })], 1],
    [[seed({ link: 'unreachable' })], -1],
  ] as const) {
    it(`gives queries to peer ${first} of ${peers.length}`, () => {
      expect(peers.indexOf(firstToEvaluate(peers, (each) => each)!)).to.equal(first);
    });
  }

  const foreign = { mspId: 'Other' };
  const cases: [GatewayUse, string, Condition[], number[], Partial<Needs>?][] = [
    ['query', 'home, even lagging, before others', [seed(foreign), peer({ ledger: 'lagging' })], [1, 0]],
    ['query', 'any live peer before a silent one', [seed({ link: 'unreachable' }), seed(foreign)], [1, 0]],
    ['query', 'the seed whether or not it runs a Gateway', [seed({ lacksGateway: true }), peer()], [0, 1]],
    ['submit', 'a peer that runs a Gateway', [seed({ lacksGateway: true }), peer()], [1, 0]],
    ['status', 'a level peer', [seed({ ledger: 'lagging' }), peer({ ledger: 'behind' })], [1, 0]],
    ['events', 'one that has the blocks', [seed({ firstBlock: 9 }), seed(foreign)], [1, 0], { fromBlock: 8 }],
    ['events', 'home, if it has them', [seed({ firstBlock: 9 }), seed(foreign)], [0, 1], { fromBlock: 9 }],
    [
      'events',
      'no other organisation for private data',
      [seed({ ...foreign, seedRank: 2 }), peer()],
      [1],
      { isPrivate: true },
    ],
    ['handover', 'the seed, however it is', [seed({ link: 'unreachable', ledger: 'lagging' }), peer()], [1, 0]],
    ['handover', 'no sibling that may know less', [peer({ ledger: 'lagging' }), peer({ history: 'shorter' })], []],
    ['handover', 'a sibling that has yet to show its height last', [peer({ ledger: 'behind' }), seed()], [1, 0]],
    ['handover', "another organisation's first seed", [seed(foreign), seed({ ...foreign, seedRank: 2 })], [0]],
    ['handover', 'not that seed for a home that is down', [seed(foreign)], [], { awaitsHome: true }],
    ['handover', 'not that seed if home is required', [seed(foreign)], [], { isHomeRequired: true }],
    ['handover', 'no unknown seed for transient data', [peer({ mspId: undefined })], [], { hasTransientData: true }],
  ];
  for (const [use, rule, peers, order, needs] of cases) {
    it(`picks for a ${use} ${rule}`, () => {
      expect(gatewaysFor(use, peers, { home: 'Home', ...needs }).map((each) => peers.indexOf(each))).to.eql(order);
    });
  }
});
