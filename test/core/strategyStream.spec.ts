import { expect } from 'chai';
import { map, of, Subject } from 'rxjs';
import { all, endorse, StrategyStream } from '../../lib';
import { peers } from '../support/marbles';

describe('StrategyStream', () => {
  let calls: Subject<{ value: string }>[];
  const open = (strategy = all) => {
    calls = [];
    return new StrategyStream(
      endorse({ peers: peers('a'), strategy, transport: () => calls[calls.push(new Subject()) - 1] }),
    );
  };
  const messageOf = (outcome: Promise<unknown>) =>
    outcome.then(
      () => 'resolved',
      ({ message }) => message,
    );

  it('gives each caller its own outcome, also for one request object sent twice', async () => {
    const [stream, request] = [open(), { payload: 0 }];
    const outcomes = [stream.send(request), stream.send(request)];
    calls[1].next({ value: 'second' });
    calls[0].next({ value: 'first' });
    expect((await Promise.all(outcomes)).map((each) => each.ok && each.endorsements[0].reply.value)).to.eql([
      'first',
      'second',
    ]);
  });

  it('finishes its requests when it retires, and abandons them when it is unsubscribed', async () => {
    const retiring = open();
    const finished = retiring.send({ payload: 0 });
    retiring.retire();
    calls[0].next({ value: 'late' });
    expect([(await finished).ok, await messageOf(retiring.send({ payload: 1 }))]).to.eql([
      true,
      'the strategy has stopped',
    ]);

    const ending = open();
    const abandoned = ending.send({ payload: 0 });
    ending.unsubscribe();
    expect([await messageOf(abandoned), calls[0].observed]).to.eql(['the strategy has stopped', false]);
  });

  it("rejects with its strategy's error, and is then closed", async () => {
    const strategy = () => map(() => expect.fail('a bug'));
    const stream = new StrategyStream(endorse({ peers: peers('a'), strategy, transport: () => of({ value: 0 }) }));
    expect([await messageOf(stream.send({ payload: 0 })), stream.closed]).to.eql(['a bug', true]);
  });
});
