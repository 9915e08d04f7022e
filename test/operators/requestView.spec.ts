import { expect } from 'chai';
import { NEVER, of, throwError } from 'rxjs';
import { choose, endorse, PeerError } from '../../lib';
import { peer, peers, policy } from '../support/marbles';

const ALWAYS = () => true;

/** Starts a request among a, a2, b and c, and asks whether it can do without the call to `a`, which is silent. */
function canDoWithoutA({ rule = 'ANY', request = {}, unfit = '', answers = {}, count = 1, kind = 'fault' }) {
  let view;
  const transport = ({ id }, _request, given) => {
    view = given;
    return answers[id] ?? NEVER;
  };
  const options = { peers: peers('a b a2 c'), policy: policy(rule, 'a b c'), strategy: () => choose(count), transport };
  const running = of({ payload: 0, ...request })
    .pipe(endorse(options))
    .subscribe();
  const verdict = view.canDoWithout(peer('a'), new PeerError(kind, kind), (other) => !peers(unfit).includes(other));
  running.unsubscribe();
  return verdict;
}

describe('whether a request can do without a call', () => {
  const home = { mspId: 'A' };
  const excusable = { mspId: 'A', excusedBy: ({ kind }) => kind === 'fault' };
  const down = throwError(() => new Error('down'));

  for (const [title, expected, scene] of [
    ['a fit peer can take its place', true, { rule: 'ALL' }],
    ['only an unfit peer could', false, { rule: 'ALL', unfit: 'a2' }],
    ['only a barred peer could', false, { rule: 'ALL', request: { peers: ['a', 'b', 'c'] } }],
    ['the request has its outcome', true, { count: 2, unfit: 'a2 b c', answers: { b: of({ value: 1 }) } }],
    ['it is lost anyway', true, { rule: 'ALL', unfit: 'a2', request: { exhaustive: true }, answers: { b: down } }],
    ['home has another fit peer', true, { request: { home } }],
    ['home has none', false, { request: { home }, unfit: 'a2' }],
    ['the failure would excuse home', true, { request: { home: excusable }, unfit: 'a2' }],
    ['the failure would not', false, { request: { home: excusable }, unfit: 'a2', kind: 'timeout' }],
    ['nobody fit could decide for home', false, { request: { home: { ...home, excusedBy: ALWAYS } }, unfit: 'a2 b c' }],
  ]) {
    it(`is ${expected} if ${title}`, () => expect(canDoWithoutA(scene)).to.equal(expected));
  }
});
