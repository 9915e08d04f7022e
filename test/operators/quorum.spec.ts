import { expect } from 'chai';
import { getEventListeners } from 'node:events';
import { inspect } from 'node:util';
import { map, NEVER, of, startWith, Subject } from 'rxjs';
import { quorum } from '../../lib';
import { asked, brief, chosenIds, failed, marbles, peers, policy, replied } from '../support/marbles';

const answers = {
  a: replied(0, 'a'),
  b: replied(0, 'b'),
  c: replied(0, 'c'),
  d: replied(0, 'd'),
  A: failed(0, 'a'),
  B: failed(0, 'b'),
  C: failed(0, 'c'),
};
const odd = (peerId, digest = 'odd') => replied(0, peerId, 1, { digest });

/** Checks the outcomes and the top-ups that a sequence of events brings. */
const check = (events, outcomes, topUps, values, options = {}) =>
  marbles(({ cold, expectObservable }) => {
    const more$ = new Subject();
    const source = cold(events, { ...answers, ...values });
    expectObservable(more$.pipe(chosenIds())).toBe(topUps, values);
    expectObservable(source.pipe(quorum({ askMore: (more) => more$.next(more), ...options }), brief())).toBe(
      outcomes,
      values,
    );
  });

function outcomeOf(...events) {
  let outcome;
  of(...events)
    .pipe(quorum())
    .subscribe((each) => (outcome = each));
  return outcome;
}

describe('quorum', () => {
  it(
    'emits once, the moment the policy is met',
    check('s-c-a-b|', '----x--|', '--------', {
      s: asked(0, { among: 'a b c', chosen: 'a b c', rule: 'MAJORITY' }),
      x: '0: c a',
    }),
  );

  it(
    'keeps overlapping requests apart',
    check('st-a-e-f-b|', '-------y-x|', '-----------', {
      s: asked(0, { chosen: 'a b', rule: 'AND(A, B)' }),
      t: asked(1, { chosen: 'a b', rule: 'AND(A, B)' }),
      e: replied(1, 'b'),
      f: replied(1, 'a'),
      x: '0: a b',
      y: '1: b a',
    }),
  );

  it(
    'leaves out an endorsement that would break the set',
    check('s-b-c-a|', '------x|', '--------', {
      s: asked(0, { among: 'a b c', chosen: 'a b c', rule: 'AND(OR(AND(A, B), C), A)' }),
      x: '0: c a',
    }),
  );

  it(
    'counts no peer twice, and none that was not asked',
    check('s-a-a-c-e|', '--------x|', '----------', {
      s: asked(0, { among: 'a a2 a3', chosen: 'a a2', rule: 'AND(A, A)' }),
      c: replied(0, 'a3'),
      e: replied(0, 'a2'),
      x: '0: a a2',
    }),
  );

  it(
    'replaces a failed peer at once with one that the policy can use',
    check('s-A-b-e|', '------x|', '--t-----', {
      s: asked(0, { among: 'a b b2 a2', chosen: 'a b', rule: 'ALL' }),
      e: replied(0, 'a2'),
      t: 'a2',
      x: '0: b a2',
    }),
  );

  it(
    'replaces a failed spare too',
    check('s-A-b|', '----x|', '--t---', { s: asked(0, { chosen: 'a b' }), t: 'c', x: '0: b' }),
  );

  it(
    'sheds an overloaded spare, but replaces a peer that it needs',
    check('s-A-B-c|', '------x|', '----t---', {
      s: asked(0, { chosen: 'a b' }),
      A: failed(0, 'a', 'overloaded'),
      B: failed(0, 'b', 'overloaded'),
      t: 'c',
      x: '0: c',
    }),
  );

  it(
    'fails as soon as the policy is out of reach, without waiting for the rest',
    check('s-A---b|', '--x----|', '--------', {
      s: asked(0, { among: 'a b', chosen: 'a b', rule: 'ALL' }),
      x: '0: unavailable',
    }),
  );

  it(
    'counts only replies that agree, and asks on',
    check('s-a-b-c|', '------x|', '----t---', {
      s: asked(0, { among: 'a b c', chosen: 'a b', rule: 'MAJORITY' }),
      a: odd('a'),
      t: 'c',
      x: '0: b c',
    }),
  );

  it(
    'fails when no group can suffice',
    check('s-a-b-c|', '------x|', '--------', {
      s: asked(0, { among: 'a b c', chosen: 'a b c', rule: 'MAJORITY' }),
      a: odd('a', '1'),
      b: odd('b', '2'),
      x: '0: disagreement',
    }),
  );

  it(
    'lets no single rejection veto',
    check('s-A-b|', '----x|', '--t---', {
      s: asked(0, { chosen: 'a' }),
      A: failed(0, 'a', 'rejected'),
      t: 'b',
      x: '0: b',
    }),
  );

  it(
    'fails at the second rejection',
    check('s-A-B-c|', '----x--|', '--------', {
      s: asked(0, { chosen: 'a b c' }),
      A: failed(0, 'a', 'rejected'),
      B: failed(0, 'b', 'rejected'),
      x: '0: rejected',
    }),
  );

  it(
    'fails at the first rejection when the request says so',
    check('s-A|', '--x|', '----', {
      s: asked(0, { chosen: 'a b', request: { rejectionLimit: 1 } }),
      A: failed(0, 'a', 'rejected'),
      x: '0: rejected',
    }),
  );

  it(
    'tops up to the policy that a reply reveals',
    check(
      's-a-d|',
      '----x|',
      '--t---',
      {
        s: asked(0, { among: 'a', chosen: 'a' }),
        a: replied(0, 'a', 1, { policy: policy('AND(A, D)') }),
        t: 'd',
        x: '0: a d',
      },
      { currentPeers: () => peers('a b c d') },
    ),
  );

  it(
    'tops up with a peer that joined, never with one that left or that the request bars',
    check(
      's-A-d|',
      '----x|',
      '--t---',
      {
        s: asked(0, { among: 'a b', chosen: 'a', rule: 'OR(A, B, C, D)', request: { peers: ['a', 'b', 'd'] } }),
        t: 'd',
        x: '0: d',
      },
      { currentPeers: () => peers('a c d') },
    ),
  );

  it(
    'asks for itself when the strategy chose nobody',
    check('s-a|', '--x|', 't---', { s: asked(0, { chosen: '' }), t: 'a', x: '0: a' }),
  );

  it(
    'ignores a follow-up that comes after the outcome',
    check('s-a-h-b|', '--x----|', '--------', {
      s: asked(0, { chosen: 'a' }),
      h: asked(0, { chosen: 'b', round: 'hedge' }),
      x: '0: a',
    }),
  );

  it(
    'fails the requests still open when its source completes',
    check('s-|', '--(x|)', '---', { s: asked(0, { chosen: 'a' }), x: '0: unavailable' }),
  );

  it(
    'reports the latency and the peers asked, and unsubscribes with its subscriber',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-s--b---', { ...answers, s: asked(0, { chosen: 'a b' }) });
      const figures = source.pipe(
        quorum(),
        map(({ latencyMs, asked }) => ({ latencyMs, asked })),
      );

      expectObservable(figures, '^-----!').toBe('----x', { x: { latencyMs: 4, asked: 2 } });
      expectSubscriptions(source.subscriptions).toBe('^-----!');
    }),
  );

  it("tells each peer's story, and keeps replies out of a logged error", () => {
    const secret = replied(0, 'b', 1, { value: 'secret' });
    const { error } = outcomeOf(asked(0, { among: 'a b c', chosen: 'a b c', rule: 'ALL' }), secret, answers.A);

    expect(error.stories.map(({ peer, type }) => `${peer.id} ${type}`)).to.deep.equal([
      'b replied',
      'a failed',
      'c pending',
    ]);
    expect(error.missingOrganizations).to.deep.equal(['A']);
    expect(error.message).to.equal('Too few peers endorsed the request: a: fault; c: no reply yet');
    expect(inspect(error, { depth: null })).not.to.contain('secret');
  });

  it('names the peers that agreed with each other', () => {
    const all = asked(0, { among: 'a b c', chosen: 'a b c', rule: 'ALL' });

    expect(outcomeOf(all, answers.a, odd('b')).error.message).to.contain('[a] vs [b]');
  });

  it('ends an aborted request, and leaves no listener on a signal', () => {
    const [aborted, kept] = [new AbortController(), new AbortController()];
    const withSignal = (id, { signal }) => asked(id, { chosen: 'a', request: { signal } });
    const seen = [];
    const subscription = NEVER.pipe(
      startWith(withSignal(0, kept), answers.a, withSignal(1, aborted), withSignal(2, kept)),
      quorum(),
      brief(),
    ).subscribe((outcome) => seen.push(outcome));
    aborted.abort();

    expect(seen).to.deep.equal(['0: a', '1: cancelled']);
    expect(getEventListeners(kept.signal, 'abort')).to.have.length(1);
    subscription.unsubscribe();
    expect(getEventListeners(kept.signal, 'abort')).to.have.length(0);
  });
});
