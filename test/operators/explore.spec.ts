import { expect } from 'chai';
import { map, range, Subject, tap } from 'rxjs';
import { explore } from '../../lib';
import { ids, marbles, selection } from '../support/marbles';

const at = (delayMs, usualMs = delayMs) => ({ delayMs, usualMs });
const facts = { a: at(10), b: at(10), c: at(40), d: at(20) };
const REQUESTS = 4500;

/** The requests whose chosen peers `explore` changed. `options` may be a function of the request's id. */
function probes(options, settings = {}) {
  const asked$ = new Subject();
  const optionsOf = (id) => (typeof options === 'function' ? options(id) : options);
  const changed = [];
  range(0, REQUESTS)
    .pipe(
      map((id) => selection(id, { facts, ...optionsOf(id) })),
      explore({ asked$ }, settings),
      tap((each) => asked$.next(each)),
    )
    .subscribe(({ id, chosen }) => ids(chosen) !== optionsOf(id).chosen && changed.push({ id, chosen: ids(chosen) }));
  return changed;
}

const setsOf = (changed) => [...new Set(changed.map(({ chosen }) => chosen))];
const countOf = (changed, set) => changed.filter(({ chosen }) => chosen === set).length;
const gapsOf = (changed) => changed.slice(1).map(({ id }, before) => id - changed[before].id);

describe('explore', () => {
  it('adds one idle peer to a small share of the requests, and reaches them all', () => {
    const changed = probes({ chosen: 'a' });

    expect(changed.length / REQUESTS).to.be.within(0.02, 0.1);
    expect(setsOf(changed)).to.have.members(['a b', 'a c', 'a d']);
  });

  it('looks more often at a peer that is usually fast', () => {
    const changed = probes({ chosen: 'a' });

    expect(countOf(changed, 'a b')).to.be.above(countOf(changed, 'a c'));
  });

  it('looks more often at a peer in trouble', () => {
    const troubled = probes({ chosen: 'a', facts: { ...facts, c: at(Infinity, 40) } });

    expect(countOf(troubled, 'a c')).to.be.above(countOf(probes({ chosen: 'a' }), 'a c'));
  });

  it('passes over a peer that owes a reply', () => {
    expect(setsOf(probes({ chosen: 'a b', facts: { ...facts, d: { pending: 1 } } }))).to.deep.equal(['a b c']);
  });

  it('sends none while it is paused', () => {
    expect(probes({ chosen: 'a' }, { isPaused: () => true })).to.deep.equal([]);
  });

  it('takes the place of a spare when the allowance is spent', () => {
    expect(setsOf(probes({ chosen: 'a b', allowance: 2 }))).to.have.members(['a c', 'a d']);
  });

  it('takes the place of a needed peer less often, and less still for a slow peer', () => {
    const count = (among, allowance) => probes({ among, chosen: 'a', allowance }).length;

    expect(count('a b', 1)).to.be.below(count('a b', 2));
    expect(count('a c', 1)).to.be.within(1, count('a b', 1) / 2);
  });

  it('reaches another branch of the policy', () => {
    const changed = probes({ chosen: 'a b', allowance: 2, rule: 'OR(AND(A, B), AND(C, D))' });

    expect(setsOf(changed)).to.include('d c');
  });

  it('never leaves the policy short', () => {
    expect(probes({ among: 'a b c', chosen: 'a', allowance: 1, rule: 'OR(A, AND(B, C))' })).to.deep.equal([]);
  });

  it('tries a failed peer in the place of a needed one ever less often, and afresh after a recovery', () => {
    const isDown = (id) => id < 3000 || id >= 3100;
    const changed = probes((id) => ({
      among: 'a b',
      chosen: 'a',
      allowance: 1,
      facts: { ...facts, b: at(isDown(id) ? Infinity : 10, 10) },
    }));
    const [first, second, third] = gapsOf(changed);

    expect(second).to.be.above(first);
    expect(third).to.be.above(second);
    expect(gapsOf(changed.filter(({ id }) => id >= 3100))[0]).to.be.below(third);
  });

  it(
    'unsubscribes with its subscriber',
    marbles(({ hot, expectObservable, expectSubscriptions }) => {
      const [source, asked$] = [hot('----s', { s: selection(0) }), hot('-')];

      expectObservable(source.pipe(explore({ asked$ })), '^-!').toBe('');
      expectSubscriptions(source.subscriptions).toBe('^-!');
      expectSubscriptions(asked$.subscriptions).toBe('^-!');
    }),
  );
});
