import { expect } from 'chai';
import { ignoreElements, interval, map, mergeWith, pipe } from 'rxjs';
import { all, choose, hedge, rank } from '../../lib';
import { expectMarbles } from '../../lib/testing';

const backedUp = (context) => pipe(choose(1), hedge(context, { overdueAfterMs: 3 }));

describe('expectMarbles', () => {
  const test = { peers: { a: '-', b: '--r' }, requests: 's------|' };

  it('passes what happens, however it is drawn', () => {
    expectMarbles(backedUp, { ...test, calls: { a: 's', b: '3ms s---' }, outcomes: '  -----b-|' });
  });

  it('gives peers the attributes that a strategy reads', () => {
    const eastFirst = ({ random }) =>
      pipe(
        rank((a, b) => a.peer.zone.localeCompare(b.peer.zone), random),
        choose(1),
      );
    const attributes = { a: { zone: 'west' }, b: { zone: 'east' } };
    expectMarbles(eastFirst, { ...test, attributes, calls: { a: '-' }, outcomes: '--b----|' });
    expect(() => expectMarbles(all, { ...test, attributes: { c: {} }, outcomes: '-' })).to.throw('no peer "c"');
  });

  it('draws what happened under what was expected', () => {
    expect(() => expectMarbles(backedUp, { ...test, calls: { a: 's', b: '-' }, outcomes: '--a----|' })).to.throw(
      'differ\ncalls to b\n  expected: -\n  actual:   ---s\noutcomes\n  expected: --a----|\n  actual:   -----b-|',
    );
  });

  it('knows organisations, disagreement, faults and timeouts', () => {
    const marbles = {
      peers: { a: { s: '-r', t: '#' }, b: { s: '--q', t: '#' }, c: { s: '---q', t: '-' } },
      organizations: { Bank: ['a', 'b'] },
      policy: 'ALL Endorsement',
      requests: 's----t',
      outcomes: '---y-n',
    };
    expectMarbles(all, { ...marbles, legend: { y: 'c b', n: 'unavailable' } });
    expect(() => expectMarbles(all, marbles)).to.throw('? is not in the legend: b c; unavailable');
    expect(() => expectMarbles(all, { peers: { a: '-' }, timeoutMs: 90, requests: 's', outcomes: '-' })).to.throw(
      'actual:    90ms ?',
    );
  });

  it("ends a strategy's endless timer", () => {
    const restless = (context) => pipe(all(context), mergeWith(interval(1000).pipe(ignoreElements())));
    expectMarbles(restless, { ...test, outcomes: '--b' });
  });

  it('refuses a test that is not whole, and throws what the strategy throws', () => {
    const broken = () => map(() => expect.fail('Broken'));
    expect(() => expectMarbles(all, test)).to.throw('the test cannot fail');
    expect(() => expectMarbles(all, { ...test, calls: { c: '-' } })).to.throw('no peer "c"');
    expect(() => expectMarbles(all, { ...test, peers: { a: {} }, outcomes: '-' })).to.throw(
      'no diagram for the request s',
    );
    expect(() => expectMarbles(broken, { ...test, outcomes: '-' })).to.throw('Broken');
  });
});
