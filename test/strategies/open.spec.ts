import { expect } from 'chai';
import { map, Subject, timer } from 'rxjs';
import { endorse, minimalSubset, open, seededRandom } from '../../lib';
import { marbles, peers, policy } from '../support/marbles';

const NEVER_MS = 10_000;

/**
 * Runs OPEN with requests at the given marbles. `delays` holds a list of reply times for each request, by peer, and
 * its last list serves for the rest. The random source makes ties keep their order, and picks the last idle peer to probe.
 */
const walk = (ids, requests, delays, expected, values, rule = 'ANY') =>
  marbles(({ hot, expectObservable }) => {
    const all = peers(ids);
    const asked$ = new Subject();
    const observer = {
      next: ({ selection }) => selection && asked$.next(selection.chosen.map(({ id }) => id).join('')),
    };
    const transport = (peer, { payload }) =>
      timer((delays[payload] ?? delays.at(-1))[all.indexOf(peer)]).pipe(map(() => ({ value: peer.id })));

    expectObservable(asked$).toBe(expected, values);
    hot(requests)
      .pipe(
        map((_, payload) => ({ payload })),
        endorse({ peers: all, policy: policy(rule, ids), strategy: open, transport, observer, random: () => 0.999 }),
      )
      .subscribe();
  });

describe('OPEN', () => {
  const six = 'a b c d e f';

  it('asks every peer for the first request', walk(six, 'r', [[1, 1, 1, 1, 1, 1]], 'x', { x: 'abcdef' }));

  it(
    'then asks the fastest half, with no probe while the two sets cover all peers',
    walk(six, 'r-------r', [[6, 5, 4, 3, 2, 1]], 'x-------y', { x: 'abcdef', y: 'fed' }),
  );

  it(
    'swaps the slowest of the half for a probe from outside both sets',
    walk(six, 'r-------r-------r', [[1, 2, 3, 4, 5, 6]], 'x-------y-------z', { x: 'abcdef', y: 'abc', z: 'abf' }),
  );

  it(
    'uses the older delay of a peer it did not ask, and the new delay of a probe',
    walk(
      six,
      'r-------r-------r-------r',
      [
        [2, 3, 4, 5, 6, 7],
        [2, 3, 4],
        [2, 6, 0, 0, 0, 1],
      ],
      'w-------x-------y-------z',
      { w: 'abcdef', x: 'abc', y: 'abf', z: 'fae' },
    ),
  );

  it(
    'passes over a peer that has not answered the previous request',
    walk(
      six,
      'r-------r-------r',
      [
        [1, 2, 3, 4, 5, 6],
        [NEVER_MS, 2, 3],
      ],
      'x-------y-------z',
      { x: 'abcdef', y: 'abc', z: 'bcf' },
    ),
  );

  it(
    'remembers that peer as just slower than the slowest reply',
    walk(
      six,
      'r-------r-------r-------r',
      [
        [1, 2, 3, 4, 5, 6],
        [NEVER_MS, 2, 3],
        [0, 2, 7, 0, 0, 7],
      ],
      'w-------x-------y-------z',
      { w: 'abcdef', x: 'abc', y: 'bcf', z: 'bae' },
    ),
  );

  it(
    'corrects that guess with a late reply to the request before the previous',
    walk(
      six,
      'r-------r-------r-------r',
      [
        [1, 2, 3, 4, 5, 6],
        [12, 2, 3],
        [0, 2, 7, 0, 0, 7],
      ],
      'w-------x-------y-------z',
      { w: 'abcdef', x: 'abc', y: 'bcf', z: 'bda' },
    ),
  );

  it(
    'turns to the other half when nobody has answered, and keeps the older delays',
    walk(
      six,
      'r-------r-r-------r',
      [
        [1, 2, 3, 4, 5, 6],
        [NEVER_MS, NEVER_MS, NEVER_MS],
        [0, 0, 0, 4, 5, 6],
      ],
      'w-------x-y-------z',
      { w: 'abcdef', x: 'abc', y: 'def', z: 'abc' },
    ),
  );

  it(
    'fills up with awaited peers when too few are eligible',
    walk(six, 'r--r', [[9, 9, 9, 9, 9, 1]], 'x--y', { x: 'abcdef', y: 'fab' }),
  );

  it('rounds half of an odd number up', walk('a b c', 'r---r', [[3, 2, 1]], 'x---y', { x: 'abc', y: 'cb' }));

  it(
    'asks more than half when the policy needs more',
    walk('a b c d', 'r-----r', [[4, 3, 2, 1]], 'x-----y', { x: 'abcd', y: 'dcb' }, 'MAJORITY'),
  );

  it(
    'asks first a peer that has just joined',
    marbles(({ hot, expectObservable }) => {
      const peers$ = hot('p--q-', { p: peers('a a2'), q: peers('a a2 a3') });
      const source = hot('-r--r', { r: { payload: 0 } });
      const transport = ({ id }) => timer(id === 'a2' ? 2 : 1).pipe(map(() => ({ value: id })));
      const asked$ = new Subject();
      const observer = { next: ({ selection }) => selection?.id === 1 && asked$.next(selection.chosen[0].id) };

      expectObservable(asked$).toBe('----x', { x: 'a3' });
      source.pipe(endorse({ peers: peers$, strategy: open, transport, observer })).subscribe();
    }),
  );

  it('selects for a majority of 64 organisations without expanding it', () => {
    const all = Array.from({ length: 256 }, (_, index) => ({ id: `p${index}`, mspId: `Org${index >> 2}` }));
    const selections = [];
    const observer = { next: ({ selection }) => selection && selections.push(selection) };
    const requests$ = new Subject();
    const subscription = requests$
      .pipe(endorse({ peers: all, strategy: open, transport: () => new Subject(), observer, random: seededRandom(1) }))
      .subscribe();
    [0, 1, 2].forEach((payload) => requests$.next({ payload }));
    subscription.unsubscribe();

    expect(selections.map(({ chosen }) => chosen.length)).to.deep.equal([256, 128, 128]);
    expect(minimalSubset(selections[2].policy, selections[2].chosen)).to.have.length(33);
  });
});
