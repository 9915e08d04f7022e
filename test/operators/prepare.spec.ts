import { expect } from 'chai';
import { map, of, Subject } from 'rxjs';
import { formatPolicy, prepare } from '../../lib';
import { brief, ids, marbles, peers, policy } from '../support/marbles';

const field = () => map(({ id, candidates }) => `${id}: ${ids(candidates)}`);
const r = { payload: 'transfer' };
const onRefused = ({ error }) => expect.fail(error.message);

describe('prepare', () => {
  it(
    'numbers requests and offers the peers that the policy and the request allow',
    marbles(({ cold, expectObservable }) => {
      const source = cold('r-p-l-f|', {
        r,
        p: { ...r, policy: "OR('C.peer')" },
        l: { ...r, peers: ['b', 'c'] },
        f: { ...r, peers: ({ id }) => id !== 'b' },
      });
      const prepared = source.pipe(prepare({ peers: peers('a b c'), policy: policy('OR(A, B)'), onRefused }), field());

      expectObservable(prepared).toBe('w-x-y-z|', { w: '0: a b', x: '1: c', y: '2: b', z: '3: a' });
    }),
  );

  it(
    'holds requests for the first peers and policy, then follows both',
    marbles(({ hot, expectObservable, expectSubscriptions }) => {
      const source = hot(' r----r-r-r|', { r });
      const peers$ = hot(' -p----q----', { p: peers('a b'), q: peers('b c') });
      const policy$ = hot('---p----q--', { p: 'ANY Endorsement', q: policy('OR(C)') });
      const expected = '   ---w-x-y-z|';

      expectObservable(source.pipe(prepare({ peers: peers$, policy: policy$, onRefused }), field())).toBe(expected, {
        w: '0: a b',
        x: '1: a b',
        y: '2: b c',
        z: '3: c',
      });
      expectSubscriptions(peers$.subscriptions).toBe('^---------!');
      expectSubscriptions(policy$.subscriptions).toBe('^---------!');
    }),
  );

  it(
    'completes only after the requests it holds',
    marbles(({ hot, expectObservable }) => {
      const prepared = hot('r|', { r }).pipe(prepare({ peers: hot('---p', { p: peers('a') }), onRefused }), field());

      expectObservable(prepared).toBe('---(x|)', { x: '0: a' });
    }),
  );

  it(
    'does not shrink a majority when peers leave',
    marbles(({ hot, expectObservable }) => {
      const peers$ = hot('p-q--', { p: peers('a b c d e'), q: peers('a b c') });
      const source = hot('-r-r-', { r });
      const policies = source.pipe(
        prepare({ peers: peers$, onRefused }),
        map((each) => formatPolicy(each.policy)),
      );

      expectObservable(policies).toBe('-x-x-', { x: formatPolicy(policy('MAJORITY', 'a b c d e')) });
    }),
  );

  it(
    'refuses bad requests at once and carries on',
    marbles(({ cold, expectObservable }) => {
      const refused$ = new Subject();
      const source = cold('m-u-n-c-r|', {
        m: { ...r, policy: 'AND(' },
        u: { ...r, policy: policy('AND(A, X)') },
        n: { ...r, peers: [] },
        c: { ...r, signal: AbortSignal.abort() },
        r,
      });
      const prepared = source.pipe(
        prepare({ peers: peers('a'), onRefused: (failure) => refused$.next(failure) }),
        field(),
      );

      expectObservable(refused$.pipe(brief())).toBe('m-u-n-c', {
        m: '0: invalid',
        u: '1: unsatisfiable',
        n: '2: unsatisfiable',
        c: '3: cancelled',
      });
      expectObservable(prepared).toBe('--------x|', { x: '4: a' });
    }),
  );

  it('names the missing organisations', () => {
    const errors = [];
    const network = { peers: peers('a'), policy: policy('AND(A, X, Y)') };
    of(r)
      .pipe(prepare({ ...network, onRefused: ({ error }) => errors.push(error) }))
      .subscribe();

    expect(errors[0].missingOrganizations).to.deep.equal(['X', 'Y']);
    expect(errors[0].message).to.contain('too few peers of X, Y');
  });

  it(
    'fails when the peers end without a value',
    marbles(({ hot, expectObservable }) => {
      const prepared = hot('r---', { r }).pipe(prepare({ peers: hot('--|'), onRefused }));

      expectObservable(prepared).toBe('--#', {}, new Error('The peers Observable completed without a value'));
    }),
  );

  it('refuses bad options at construction', () => {
    expect(() => prepare({ peers: peers('a b a'), onRefused })).to.throw('Two peers have the id "a"');
    expect(() => prepare({ peers: peers('a'), policy: 'AND(', onRefused })).to.throw(/expected/i);
  });
});
