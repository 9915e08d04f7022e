import { expect } from 'chai';
import { BehaviorSubject, connect, map, merge, NEVER, of, pipe, range, takeUntil, tap, timer } from 'rxjs';
import {
  adaptive,
  adaptiveBudget,
  adaptiveHedging,
  addSpares,
  all,
  budget,
  byDelay,
  byEligibleDelay,
  choose,
  delayHistory,
  endorse,
  explore,
  forecast,
  gateway,
  hedge,
  open,
  probe,
  rank,
  shuffle,
  strategyNamed,
  strategyNames,
  trackPending,
} from '../../lib';
import { forgetWarnings } from '../../lib/core/warnOnce';
import { brief, marbles } from '../support/marbles';
import { results } from '../support/simulation';

describe("a user's mistakes", () => {
  const { warn } = console;
  let warnings: string[];
  beforeEach(() => {
    forgetWarnings();
    warnings = [];
    console.warn = (message) => warnings.push(message);
  });
  afterEach(() => (console.warn = warn));

  function outcomeOf(peers, policy, answering) {
    let outcome = 'waits';
    const transport = ({ id }) => (answering.includes(id) ? of({ value: 1 }) : NEVER);
    of({ payload: 1 })
      .pipe(endorse({ peers, policy, transport, strategy: all }), brief())
      .subscribe((text) => (outcome = text))
      .unsubscribe();
    return outcome;
  }

  describe('peers without an mspId', () => {
    const plain = [{ id: 'a' }, { id: 'b' }, { id: 'c' }];

    it('each count by themselves', () => {
      for (const peers of [plain, new BehaviorSubject(plain)]) {
        expect(outcomeOf(peers, undefined, 'a')).to.equal('waits');
        expect(outcomeOf(peers, undefined, 'ac')).to.equal('0: a c');
        expect(outcomeOf(peers, 'ALL Endorsement', 'ab')).to.equal('waits');
        expect(outcomeOf(peers, 'ANY Endorsement', 'b')).to.equal('0: b');
        expect(outcomeOf(peers, "AND('a.peer', 'c.peer')", 'abc')).to.equal('0: a c');
      }
      expect(warnings).to.deep.equal([]);
    });

    it(
      'are topped up, and reach the transport and the outcome as the very objects given',
      marbles(({ cold, expectObservable }) => {
        const answers = new Map(
          plain.map((peer) => [Object.freeze(peer), cold(peer.id === 'a' ? '-#' : '-r', { r: { value: 1 } })]),
        );
        const outcomes$ = of({ payload: 1, peers: (peer) => answers.has(peer) }).pipe(
          endorse({ peers: plain, transport: (peer) => answers.get(peer), strategy: () => choose(2) }),
          map(({ endorsements }) => endorsements.map(({ peer }) => plain.indexOf(peer)).sort()),
        );
        expectObservable(outcomes$).toBe('--(y|)', { y: [1, 2] });
      }),
    );

    it('are read, with a warning, if the key is only misspelt', () => {
      const peers = [
        { id: 'a', mspid: 'A' },
        { id: 'b', MSP_ID: 'A' },
        { id: 'c', mspid: 'C' },
      ];
      expect(outcomeOf(peers, 'ALL Endorsement', 'ab')).to.equal('waits');
      expect(outcomeOf(peers, 'ALL Endorsement', 'bc')).to.equal('0: b c');
      expect(warnings.join()).to.include('"mspid", which is taken for mspId');
    });

    it('are named when other peers have one', () => {
      expect(outcomeOf([{ id: 'a', mspId: 'A' }, { id: 'b' }], 'ALL Endorsement', 'a')).to.equal('waits');
      expect(warnings.join()).to.include('"b" has no mspId');
    });
  });

  describe('a number as the policy', () => {
    const servers = [...'abcd'].map((id) => ({ id }));

    it('asks for that many peers, whatever their organisations', () => {
      const zoned = servers.map(({ id }) => ({ id, mspId: id < 'd' ? 'east' : 'west' }));
      for (const peers of [servers, zoned]) {
        expect(outcomeOf(peers, 3, 'ad')).to.equal('waits');
        expect(outcomeOf(peers, 3, 'abc')).to.equal('0: a b c');
        expect(outcomeOf(peers, of(2), 'bd')).to.equal('0: b d');
      }
    });

    it('is refused unless it is a count, and fails requests while there are fewer peers', () => {
      for (const count of [0, -1, 1.5, NaN, Infinity]) {
        expect(() => outcomeOf(servers, count, '')).to.throw(`a whole number from 1, not ${count}`);
      }
      let message;
      of({ payload: 1 })
        .pipe(endorse({ peers: servers, policy: 5, transport: () => NEVER }))
        .subscribe(({ error }) => (message = `${error.reason}: ${error.message}`));
      expect(message).to.equal('unsatisfiable: The policy needs 5 peers, and 4 may be asked');
    });
  });

  describe('an operator that is missing or out of place', () => {
    function send(strategy, count = 1) {
      const outcomes = [];
      range(count)
        .pipe(
          map((payload) => ({ payload })),
          endorse({ peers: [{ id: 'a' }, { id: 'b' }], strategy, transport: () => of({ value: 1 }) }),
        )
        .subscribe(({ ok }) => outcomes.push(ok));
      return outcomes;
    }
    const withDelays = (delayMs) =>
      map((each) => ({ ...each, candidates: each.candidates.map((one) => ({ ...one, delayMs })) }));
    const parts = {
      trackPending,
      delayHistory,
      forecast,
      addSpares,
      explore,
      shuffle: ({ random }) => shuffle(random),
      byDelay: ({ random }) => rank(byDelay, random),
      byEligibleDelay: ({ random }) => rank(byEligibleDelay, random),
      choose: () => choose(1),
      probe: ({ random }) => probe(random),
      budget: (context) => budget(context, 2),
      adaptiveBudget: (context) => budget(context, adaptiveBudget(context)),
      hedge: (context) => hedge(context, { overdueAfterMs: 5 }),
      adaptiveHedging: (context) => hedge(context, adaptiveHedging(context)),
      gateway: gateway(),
      // The user's own.
      log: () => tap(() => undefined),
      narrow: () => map((each) => ({ ...each, candidates: each.candidates.slice() })),
      learn: () => withDelays(undefined),
      know: () => withDelays(1),
      pick: () => map((each) => ({ ...each, chosen: [each.candidates[0].peer] })),
    };
    const strategyOf = (names) => (context) => pipe(...names.split(' ').map((name) => parts[name](context)));

    for (const [names, warning] of Object.entries({
      'byDelay choose': 'rank(byDelay) needs forecast or delayHistory before it',
      'byDelay forecast choose': 'rank(byDelay) needs forecast or delayHistory before it',
      'trackPending byEligibleDelay choose': 'rank(byDelay) needs forecast or delayHistory before it',
      'log narrow byDelay choose': 'rank(byDelay) needs forecast or delayHistory before it',
      'choose addSpares': 'addSpares needs forecast or delayHistory before it',
      'choose adaptiveHedging': 'adaptiveHedging needs forecast or delayHistory before it',
      'delayHistory byDelay choose adaptiveBudget addSpares': 'adaptiveBudget needs forecast before it',
      'know choose adaptiveBudget': 'adaptiveBudget needs forecast before it',
      'forecast adaptiveBudget choose': 'adaptiveBudget needs choose before it',
      'hedge choose': 'hedge needs choose before it',
      'shuffle probe': 'probe needs choose before it',
      'forecast explore': 'explore needs choose before it',
      'forecast choose byDelay': 'rank(byDelay) must come before choose, and not after it',
      'choose shuffle': 'shuffle must come before choose, and not after it',
      'forecast choose addSpares budget': 'budget must come before addSpares, and not after it',
      'choose probe choose': 'choose must come before probe, and not after it',
    })) {
      it(`is named once, on the first request, which is served all the same: ${names}`, () => {
        expect(send(strategyOf(names))).to.eql([true]);
        expect(warnings).to.eql([`rx-endorse: In a strategy, ${warning}`]);
        send(strategyOf(names), 30);
        expect(warnings).to.have.length(1);
      });
    }

    it('is not found in a pipeline that works, also with operators of your own', () => {
      strategyNames.forEach((name) => send(strategyNamed(name, { load: 0.5 }), 30));
      for (const names of [
        'learn byDelay choose addSpares',
        'know byDelay log choose adaptiveHedging',
        'delayHistory byDelay choose addSpares',
        'forecast budget narrow byDelay choose addSpares',
        'shuffle choose shuffle choose',
        'pick shuffle hedge',
        'gateway hedge',
      ]) {
        send(strategyOf(names), 30);
      }
      send((context) => connect((all$) => merge(open(context)(all$), adaptive()(context)(all$))));
      expect(warnings).to.deep.equal([]);
    });
  });

  it('a real timer that a simulation never reaches is named, even if no request waits for it', async () => {
    const timed = (clockOf) => ({
      name: 'mine',
      strategy: (context) =>
        pipe(
          choose(1),
          tap(() => process.stdout.write('')),
          takeUntil(timer(1e9, clockOf(context))),
        ),
    });
    await results(
      { transactions: 50 },
      timed(({ scheduler }) => scheduler),
    );
    expect(warnings).to.deep.equal([]);
    await results(
      { transactions: 50 },
      timed(() => undefined),
    );
    expect(warnings.join()).to.include('mine waits for a real timer');
  });
});
