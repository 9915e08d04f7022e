import { expect } from 'chai';
import { node } from './support/flow';
import { flow, useFlows } from './support/hooks';
import { pass, stall } from './support/time';

const load = (settings: object) => node('load', 'load', settings, 'out');
const lastStatus = () => flow.statuses('load').at(-1)?.text;

describe('the load node', () => {
  useFlows();

  it('repeats the message that started it, numbered, up to its count', async () => {
    await flow.deploy([load({ rate: 2000, count: '50' })]);
    const res = {};
    flow.send('load', { payload: 'start', topic: 't', nested: { a: 1 }, res });
    const sent = await flow.take('out', 50);
    expect(sent.map(({ payload }) => payload)).to.deep.equal([...sent.keys()]);
    expect(new Set(sent.map(({ _msgid }) => _msgid)).size).to.equal(50);
    expect(sent[49])
      .to.include({ topic: 't', res })
      .and.deep.include({ nested: { a: 1 } });
    expect(sent[49].nested).not.to.equal(sent[48].nested);
    expect(lastStatus()).to.equal('stopped');
    expect(flow.completions).to.have.length(1);
  });

  it('is started and stopped by message', async () => {
    await flow.deploy([load({ rate: 1000 })]);
    for (const payload of ['stop', ' OFF ', Buffer.from('stop\n'), false, 0, 'toggle']) {
      await flow.ask('load', { payload: Date.now() }, 'out');
      flow.send('load', { payload });
      expect(lastStatus(), String(payload)).to.equal('stopped');
      await pass(0);
      flow.at('out').length = 0;
      await pass(1000);
      expect(flow.at('out')).to.deep.equal([]);
    }
    await flow.ask('load', { payload: 'toggle' }, 'out');
  });

  it('starts by itself if told to', async () => {
    await flow.deploy([load({ autostart: true, rate: 100 })]);
    expect((await flow.take('out', 1))[0].payload).to.equal(0);
  });

  it('takes a message’s rate, and keeps to its own after a bad one', async () => {
    await flow.deploy([load({ rate: 0.001, seed: 1 })]);
    flow.send('load', { rate: '1000' });
    await pass(1000);
    expect(flow.at('out').length).to.be.within(900, 1100);
    expect((await flow.ask('load', { rate: 1e9 }, 'caught')).error.message).to.include('msg.rate must be');
    expect(lastStatus()).to.equal('1000 per second');
  });

  it('falls silent in the second part of a square wave', async () => {
    await flow.deploy([load({ shape: 'square', rate: 1000, periodMs: 1e6, duty: 0.00005, seed: 1 })]);
    flow.send('load');
    await pass(52);
    expect(flow.at('out').splice(0).length).to.be.within(30, 70);
    await pass(1e6 - 100);
    expect(flow.at('out')).to.deep.equal([]);
    await pass(100);
    expect(flow.at('out').length).to.be.within(30, 70);
  });

  it('sheds what fell due while the runtime was stalled', async () => {
    await flow.deploy([load({ rate: 10_000, seed: 1 })]);
    await flow.ask('load', {}, 'out');
    flow.at('out').length = 0;
    stall(300);
    await pass(0);
    expect(flow.at('out')).to.have.length(1000);
    expect(lastStatus()).to.equal('cannot keep up');
  });
});
