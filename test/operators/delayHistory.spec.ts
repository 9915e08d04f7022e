import { map } from 'rxjs';
import { delayHistory } from '../../lib';
import { context, failed, marbles, replied, selection } from '../support/marbles';

const selections = Object.fromEntries([0, 1, 2, 3].map((id) => [id, selection(id, { among: 'a b' })]));
const both = { 0: selection(0, { chosen: 'a b' }), 1: selection(1, { chosen: 'a b' }) };
const unknown = [undefined, undefined];
const delays = (asked$, replies$) => (source) =>
  source.pipe(
    delayHistory(context({ asked$, replies$ })),
    map(({ candidates }) => candidates.map(({ delayMs }) => delayMs)),
  );

describe('delayHistory', () => {
  it(
    'reports the last delays, and carries them on while a peer is not asked',
    marbles(({ hot, expectObservable }) => {
      const source = hot('  0----1-2-3|', selections);
      const asked$ = hot('  -0---------', both);
      const replies$ = hot('--ab-------', { a: replied(0, 'a', 5), b: replied(0, 'b', 7) });
      const expected = '    u----x-x-x|';

      expectObservable(source.pipe(delays(asked$, replies$))).toBe(expected, { u: unknown, x: [5, 7] });
    }),
  );

  it(
    'puts a silent peer just behind the slowest reply, until its late reply corrects that',
    marbles(({ hot, expectObservable }) => {
      const source = hot('  0---1---2|', selections);
      const asked$ = hot('  -0--------', both);
      const replies$ = hot('--a---b---', { a: replied(0, 'a', 5), b: replied(0, 'b', 90) });
      const expected = '    u---x---y|';

      expectObservable(source.pipe(delays(asked$, replies$))).toBe(expected, {
        u: unknown,
        x: [5, 5 + 1e-6],
        y: [5, 90],
      });
    }),
  );

  it(
    'uses the delays before when nobody has answered the previous request',
    marbles(({ hot, expectObservable }) => {
      const source = hot('  0---1---2|', selections);
      const asked$ = hot('  -0---1----', both);
      const replies$ = hot('--ab------', { a: replied(0, 'a', 5), b: replied(0, 'b', 7) });
      const expected = '    u---x---x|';

      expectObservable(source.pipe(delays(asked$, replies$))).toBe(expected, { u: unknown, x: [5, 7] });
    }),
  );

  it(
    'ignores a reply to a request three back',
    marbles(({ hot, expectObservable }) => {
      const source = hot('  0-1-2---3|', selections);
      const asked$ = hot('  -0--------', both);
      const replies$ = hot('------a---', { a: replied(0, 'a', 5) });
      const expected = '    u-u-u---u|';

      expectObservable(source.pipe(delays(asked$, replies$))).toBe(expected, { u: unknown });
    }),
  );

  it(
    'never takes a fast failure for a short delay',
    marbles(({ hot, expectObservable }) => {
      const source = hot('  0---1---2|', selections);
      const asked$ = hot('  -0---1----', both);
      const replies$ = hot('--ab--cd--', {
        a: replied(0, 'a', 5),
        b: failed(0, 'b', 'rejected'),
        c: failed(1, 'a', 'rejected'),
        d: failed(1, 'b', 'fault'),
      });
      const expected = '    u---x---x|';

      expectObservable(source.pipe(delays(asked$, replies$))).toBe(expected, { u: unknown, x: [5, Infinity] });
    }),
  );

  it(
    'releases its feedback when the source completes',
    marbles(({ hot, expectObservable, expectSubscriptions }) => {
      const [source, asked$, replies$] = [hot('---|'), hot('-'), hot('-')];

      expectObservable(source.pipe(delayHistory({ asked$, replies$ }))).toBe('---|');
      expectSubscriptions(asked$.subscriptions).toBe('^--!');
      expectSubscriptions(replies$.subscriptions).toBe('^--!');
    }),
  );
});
