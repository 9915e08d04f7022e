import { expect } from 'chai';
import { network, node, peersAfter } from './support/flow';
import { flow, useFlows } from './support/hooks';
import { pass } from './support/time';

const fault = (settings: object = {}) => node('fault', 'fault', settings, 'faulted');
const endorse = node('endorse', 'endorse', {}, 'ok', 'failed');
const states = async () => (await flow.live()).peers.map(({ state }: any) => state);

describe('the fault node', () => {
  useFlows();

  it('finds a peer by name or number, and restores one or all', async () => {
    await flow.deploy([peersAfter([1, 1, 1]), fault()]);
    const msg = await flow.ask('fault', { payload: 'Hang', peer: 'peer1', topic: 't' }, 'faulted');
    expect(msg).to.deep.include({ topic: 't', fault: { action: 'hang', peers: ['peer1'] } });
    await flow.ask('fault', { payload: 'crash', peer: 2 }, 'faulted');
    await flow.ask('fault', { payload: 'slow', peer: '3' }, 'faulted');
    expect(await states()).to.deep.equal(['hang', 'crash', 'slow']);
    await flow.ask('fault', { payload: 'restore', peer: 2 }, 'faulted');
    expect(await states()).to.deep.equal(['hang', 'ready', 'slow']);
    await flow.ask('fault', { payload: 'restore' }, 'faulted');
    expect(await states()).to.deep.equal(['ready', 'ready', 'ready']);
  });

  it('takes an MSP id for all its peers, any letter case, and an action in a Buffer', async () => {
    const customPeers = ['A', 'B', 'A', 'a'].map((mspId) => ({ mspId }));
    await flow.deploy([network({ preset: 'custom', customPeers }), fault()]);
    const faultOf = async (msg: object) => (await flow.ask('fault', msg, 'faulted')).fault;
    expect(await faultOf({ payload: 'hang', peer: 'A' })).to.deep.equal({ action: 'hang', peers: ['peer1', 'peer3'] });
    expect(await faultOf({ payload: Buffer.from('lag\r\n'), peer: 'PEER2' })).to.deep.equal({
      action: 'lag',
      peers: ['peer2'],
    });
    expect(await states()).to.deep.equal(['hang', 'hang', 'lag', 'ready']);
  });

  it('slows a peer', async () => {
    await flow.deploy([peersAfter([0]), endorse, fault({ action: 'slow', peer: '1', addMs: 120 })]);
    await flow.ask('fault', {}, 'faulted');
    expect((await flow.ask('endorse', {}, 'ok')).endorsement.latencyMs).to.be.closeTo(120, 2);
  });

  it('ends a fault after its duration, or when the node is redeployed before', async () => {
    await flow.deploy([peersAfter([0]), endorse, fault({ action: 'hang', peer: '1', durationMs: 100 })]);
    await flow.ask('fault', {}, 'faulted');
    flow.send('endorse');
    await pass(99);
    expect([await states(), flow.at('ok')]).to.deep.equal([['hang'], []]);
    await pass(1);
    expect(await states()).to.deep.equal(['ready']);
    await flow.take('ok', 1);

    await flow.deploy([peersAfter([0]), fault({ action: 'hang', peer: '1', durationMs: 1e6 })]);
    await flow.ask('fault', {}, 'faulted');
    await flow.deploy([peersAfter([0]), fault()], 'nodes');
    expect(await states()).to.deep.equal(['ready']);
  });

  it('shows the worst of the faults, ends only its own, and follows a restore from elsewhere', async () => {
    const timed = ['hang', 'crash'].map((action) =>
      node('fault', action, { action, peer: '1', durationMs: 100 }, 'faulted'),
    );
    await flow.deploy([
      peersAfter([0]),
      fault(),
      ...timed,
      node('fault', 'slow', { action: 'slow', peer: '1' }, 'faulted'),
    ]);
    const shown = () => ['fault', 'slow', 'hang', 'crash'].map((id) => flow.statuses(id).at(-1).text);
    await flow.ask('fault', { payload: 'crash', peer: 1 }, 'faulted');
    for (const id of ['slow', 'hang', 'crash']) await flow.ask(id, {}, 'faulted');
    await pass(100);
    expect([await states(), shown()]).to.eql([['crash'], ['peer 1: crash', 'peer 1: slow', 'restored', 'restored']]);
    await flow.ask('fault', { payload: 'restore' }, 'faulted');
    expect([await states(), shown()]).to.eql([['ready'], Array(4).fill('restored')]);
  });

  it('numbers peers as the dialog lists them', async () => {
    const customPeers = ['bank-a', 'shop-a', 'bank-b'].map((name) => ({ name, mspId: name.slice(0, 4) }));
    await flow.deploy([network({ preset: 'custom', customPeers }), fault()]);
    expect((await flow.ask('fault', { payload: 'hang', peer: 2 }, 'faulted')).fault.peers).to.eql(['shop-a']);
  });

  it('names what is wrong with a message', async () => {
    await flow.deploy([peersAfter([1, 1]), fault()]);
    const cause = async (msg: object) => (await flow.ask('fault', msg, 'caught')).error.message;
    expect(await cause({ peer: 1 })).to.include('The action is missing');
    expect(await cause({ payload: 'melt', peer: 1 })).to.include('one of slow, hang, crash, lag, restore, not "melt"');
    expect(await cause({ payload: 'hang' })).to.include('The peer is missing');
    expect(await cause({ payload: 'hang', peer: 3 })).to.include(
      'no peer "3": use a name, an MSP id or a number from 1 to 2',
    );
  });
});
