import { expect } from 'chai';
import { catchError, map, mergeMap, of } from 'rxjs';
import { simulatedNetwork } from '../../lib/sim';
import { marbles } from '../support/marbles';

/** One peer, 1 ms away, that computes for 3 ms. Each `s` is a call; `c`, `o` and `x` are current, old and failed. */
const check = ({ cores = 1, ...fault }, calls, answers) =>
  marbles(({ cold, scheduler, expectObservable }) => {
    const network = simulatedNetwork(setup(cores, fault.kind ? [{ peer: 'p', ...fault }] : []), scheduler);
    const call = () =>
      network
        .transportFor(0)(network.peers[0], { payload: 0 })
        .pipe(
          map(({ value }) => (value === 'current' ? 'c' : 'o')),
          catchError(() => of('x')),
        );

    expectObservable(cold(calls).pipe(mergeMap(call))).toBe(answers);
  });

const setup = (cores, faults) => ({
  peers: [{ id: 'p', mspId: 'P', cores, computation: () => () => 3, meanMs: 3, backgroundPerMs: 0 }],
  delayMs: () => 1,
  jitterMs: 0,
  sharedFraction: 0,
  faults,
});

describe('a simulated peer', () => {
  it('answers after the round trip and its work', check({}, 's', '-----c'));
  it('serves calls in turn', check({}, 'sss', '-----c--c--c'));
  it('serves as many at once as it has cores', check({ cores: 2 }, 'sss', '-----cc-c'));
  it('finishes its work after a hang', check({ kind: 'hang', fromMs: 2, toMs: 10 }, 's---s', '13ms c--c'));
  it('never answers while it hangs for good', check({ kind: 'hang', fromMs: 2 }, 's---s', ''));
  it('drops its work when it crashes', check({ kind: 'crash', fromMs: 2, toMs: 7 }, 's--s----s', '---x-x-------c'));
  it('computes slowly', check({ kind: 'slow', fromMs: 0, factor: 2 }, 'ss', '--------c-----c'));
  it('replies late without queueing', check({ kind: 'slow', fromMs: 0, addMs: 4 }, 'ss', '---------c--c'));
  it('answers from an old ledger while it lags', check({ kind: 'lag', fromMs: 0, toMs: 4 }, 's----s', '-----o----c'));

  it(
    'serves a call in full after its caller has left',
    marbles(({ cold, scheduler, expectObservable }) => {
      const network = simulatedNetwork(setup(1, []), scheduler);
      const call = () => network.transportFor(0)(network.peers[0], { payload: 0 });

      expectObservable(call(), '^-!').toBe('');
      expectObservable(cold('-s').pipe(mergeMap(call))).toBe('--------c', {
        c: { value: 'current', digest: 'current' },
      });
    }),
  );

  it(
    'takes faults by hand',
    marbles(({ scheduler }) => {
      const network = simulatedNetwork(setup(1, []), scheduler);
      network.afflict('p', { kind: 'slow', factor: 2 });
      network.afflict('p', { kind: 'slow', factor: 3 });
      expect(network.ailmentsOf('p')).to.deep.equal([{ kind: 'slow', factor: 3 }]);

      network.restore('p');
      expect(network.ailmentsOf('p')).to.deep.equal([]);
      expect(() => network.restore('q')).to.throw(RangeError, 'no peer "q"');
    }),
  );
});
