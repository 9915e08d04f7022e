import { expect } from 'chai';
import { BehaviorSubject, map, NEVER, of, pipe, range, takeUntil, tap, timer } from 'rxjs';
import {
  addSpares,
  all,
  byDelay,
  byEligibleDelay,
  choose,
  endorse,
  forecast,
  rank,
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

  describe('an operator that needs delays', () => {
    const burst = (strategy) =>
      range(30)
        .pipe(
          map((payload) => ({ payload })),
          endorse({ peers: [{ id: 'a' }, { id: 'b' }], strategy, transport: () => NEVER }),
        )
        .subscribe()
        .unsubscribe();

    for (const [user, strategy] of [
      ['rank(byDelay)', ({ random }) => pipe(rank(byDelay, random), choose(1))],
      ['rank(byDelay)', (context) => pipe(rank(byDelay, context.random), forecast(context), choose(1))],
      [
        'rank(byEligibleDelay)',
        (context) => pipe(trackPending(context), rank(byEligibleDelay, context.random), choose(1)),
      ],
      ['addSpares', (context) => pipe(choose(1), addSpares(context))],
    ]) {
      it(`warns once, from ${user}, when nothing before it supplies them`, () => {
        burst(strategy);
        burst(strategy);
        expect(warnings).to.have.length(1);
        expect(warnings[0]).to.include(`${user} finds no delayMs`).and.include('forecast(context)');
      });
    }

    it('is silent while a supplier has merely heard nothing yet', () => {
      strategyNames.forEach((name) => burst(strategyNamed(name, { load: 0.5 })));
      const known = map((each) => ({ ...each, candidates: each.candidates.map((one) => ({ ...one, delayMs: 1 })) }));
      burst(({ random }) => pipe(known, rank(byDelay, random), choose(1)));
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
