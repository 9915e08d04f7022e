import { once } from 'node:events';
import { expect } from 'chai';
import { strategyNames } from '../../lib/index';
import { functionNode, network, node, peersAfter } from './support/flow';
import { flow, useFlows } from './support/hooks';
import { until } from './support/time';

const endorse = (settings: object = {}) => node('endorse', 'endorse', settings, 'ok', 'failed');
const fault = node('fault', 'fault', {}, 'faulted');
const names = (msg: any) => msg.endorsement.endorsers.map(({ peer }: any) => peer);

describe('the endorse node', () => {
  useFlows();

  it('works with no setting but its network', async () => {
    await flow.deploy([network(), endorse()]);
    const { endorsement } = await flow.ask('endorse', {}, 'ok');
    const { json: catalog } = await flow.runtime.admin('rx-endorse/catalog');
    expect(endorsement).to.include({ ok: true, strategy: catalog.defaultStrategy, source: catalog.defaultStrategy });
    expect(endorsement.endorsers).to.have.length(1);
    expect(endorsement.latencyMs).to.be.above(1);
    expect(flow.errors()).to.deep.equal([]);
  });

  it('sends on the very message, with plain data added', async () => {
    await flow.deploy([peersAfter([1, 5000]), endorse({ name: 'mine', strategy: 'all' })]);
    const msg = { topic: 't', payload: { a: 1 }, req: {}, res: {} };
    const before = { ...msg };
    const sent = await flow.ask('endorse', msg, 'ok');
    expect(sent).to.equal(msg).and.include(before);
    expect(JSON.parse(JSON.stringify(sent.endorsement))).to.deep.equal(sent.endorsement);
    expect({ ...sent.endorsement, latencyMs: 0 }).to.deep.equal({
      ok: true,
      source: 'mine',
      strategy: 'all',
      latencyMs: 0,
      asked: 2,
      endorsers: [{ peer: 'peer1', mspId: 'Org1MSP' }],
    });
  });

  it('answers an HTTP request, also from its second wire', async () => {
    await flow.deploy([
      network(),
      { id: 'in', type: 'http in', url: '/endorse', method: 'get', wires: [['endorse']] },
      node('endorse', 'endorse', { strategy: 'rnd-3' }, ['other', 'body']),
      functionNode('body', 'msg.payload = { asked: msg.endorsement.asked, q: msg.req.query.q }; return msg;', 'out'),
      { id: 'out', type: 'http response', wires: [] },
    ]);
    const response = fetch(flow.runtime.url('/endorse?q=7'));
    await once(flow.runtime.RED.server, 'request');
    await flow.take('other', 1);
    expect(await (await response).json()).to.deep.equal({ asked: 3, q: '7' });
  });

  it('runs every strategy that a message names', async () => {
    await flow.deploy([network({ preset: 's1', meanMs: 1 }), endorse()]);
    for (const strategy of [...strategyNames, 'rnd-2']) {
      const { endorsement } = await flow.ask('endorse', { strategy: ` ${strategy.toUpperCase()}` }, 'ok');
      expect(endorsement.strategy).to.equal(strategy);
    }
  });

  it('finishes the requests of a strategy that it forgets', async () => {
    await flow.deploy([peersAfter([30]), endorse()]);
    for (let count = 1; count <= 50; count++) flow.send('endorse', { strategy: `rnd-${count}` });
    await flow.take('ok', 50);
    expect(flow.at('caught')).to.deep.equal([]);
  });

  it('keeps what a strategy in use has learnt, however many others come and go', async () => {
    await flow.deploy([network(), endorse()]);
    const asked = async (strategy: string) => (await flow.ask('endorse', { strategy }, 'ok')).endorsement.asked;
    expect(await asked('open')).to.equal(8);
    for (let count = 1; count <= 40; count++) {
      await asked(`rnd-${count}`);
      expect(await asked('open')).to.equal(4);
    }
  });

  it('learns from one message to the next', async () => {
    await flow.deploy([network(), endorse({ strategy: 'open' })]);
    expect((await flow.ask('endorse', {}, 'ok')).endorsement.asked).to.equal(8);
    expect((await flow.ask('endorse', {}, 'ok')).endorsement.asked).to.equal(4);
  });

  it('takes the policy from the dialog, else the message, else the network', async () => {
    const only = (number: number) => `OR('Org${number}MSP.peer')`;
    const fixed = node('endorse', 'fixed', { policy: only(3) }, 'ok');
    await flow.deploy([peersAfter([1, 1, 1], { policy: only(1) }), endorse(), fixed]);
    expect(names(await flow.ask('endorse', {}, 'ok'))).to.deep.equal(['peer1']);
    expect(names(await flow.ask('endorse', { policy: only(2) }, 'ok'))).to.deep.equal(['peer2']);
    expect(names(await flow.ask('fixed', { policy: only(2) }, 'ok'))).to.deep.equal(['peer3']);
  });

  it('takes a policy in the SDKs’ JSON form as an object', async () => {
    await flow.deploy([peersAfter([1, 1, 1]), endorse()]);
    const identities = [{ role: { name: 'peer', mspId: 'Org2MSP' } }];
    const policy = { identities, policy: { '1-of': [{ 'signed-by': 0 }] } };
    expect(names(await flow.ask('endorse', { policy }, 'ok'))).to.deep.equal(['peer2']);
    const { error } = await flow.ask('endorse', { policy: { identities } }, 'caught');
    expect(error.code).to.equal('invalid');
    expect(error.message).to.include('Invalid policy');
  });

  it('reads typed inputs', async () => {
    const typed = { strategy: '"rnd-" & count', strategyType: 'jsonata', policy: 'rule', policyType: 'flow' };
    const setter = functionNode('set', 'flow.set("rule", "MAJORITY Endorsement"); return msg;', 'endorse');
    await flow.deploy([network({ preset: 's1', meanMs: 1 }), setter, endorse(typed)]);
    const { endorsement } = await flow.ask('set', { count: 6 }, 'ok');
    expect([endorsement.asked, endorsement.endorsers.length]).to.deep.equal([6, 5]);
  });

  it('asks only the peers that a message allows', async () => {
    await flow.deploy([peersAfter([1, 1, 1]), endorse({ strategy: 'all' })]);
    const msg = await flow.ask('endorse', { peers: ['peer3'] }, 'ok');
    expect([msg.endorsement.asked, names(msg)]).to.deep.equal([1, ['peer3']]);
  });

  it('makes the same choices for the same seed', async () => {
    const choices = async (seed: number) => {
      await flow.deploy([peersAfter([1, 1, 1, 1]), endorse({ strategy: 'rnd-1', seed })]);
      for (let payload = 0; payload < 20; payload++) flow.send('endorse', { payload });
      return (await flow.take('ok', 20)).sort((a, b) => a.payload - b.payload).flatMap(names);
    };
    const first = await choices(5);
    expect(await choices(5)).to.deep.equal(first);
    expect(await choices(6)).not.to.deep.equal(first);
  });

  it('sends a failure on its second output, with each peer’s story, and goes on', async () => {
    await flow.deploy([peersAfter([1, 1]), endorse({ strategy: 'all', timeoutMs: 300 }), fault]);
    await flow.ask('fault', { payload: 'crash', peer: 1 }, 'faulted');
    await flow.ask('fault', { payload: 'hang', peer: 2 }, 'faulted');
    const { endorsement, topic } = await flow.ask('endorse', { topic: 'kept' }, 'failed');
    expect([topic, endorsement.ok, endorsement.error.reason]).to.deep.equal(['kept', false, 'unavailable']);
    expect(endorsement.error.peers).to.deep.equal([
      { peer: 'peer1', mspId: 'Org1MSP', message: 'The peer is down' },
      { peer: 'peer2', mspId: 'Org2MSP', message: 'No reply within 300 ms' },
    ]);
    expect(flow.at('caught')).to.deep.equal([]);
    await flow.ask('fault', { payload: 'restore' }, 'faulted');
    await flow.ask('endorse', {}, 'ok');
  });

  it('hands a failure to Catch until its second output is wired', async () => {
    await flow.deploy([peersAfter([1]), node('endorse', 'endorse', {}, 'ok', []), fault]);
    await flow.ask('fault', { payload: 'crash', peer: 1 }, 'faulted');
    const { error } = await flow.ask('endorse', {}, 'caught');
    expect(error.code).to.equal('unavailable');
    expect(error.cause.peers[0].message).to.equal('The peer is down');

    await flow.deploy([peersAfter([1]), endorse(), fault], 'nodes');
    await flow.ask('endorse', {}, 'failed');
  });

  it('hands each bad message to Catch, and goes on', async () => {
    await flow.deploy([network(), endorse()]);
    const bad: [object, RegExp][] = [
      [{ policy: 'AND(' }, /./],
      [{ policy: { kind: 'gate' } }, /Invalid policy at rules/],
      [{ strategy: 'fastest' }, /Unknown strategy "fastest"/],
      [{ strategy: [] }, /The strategy must be text, not a list/],
      [{ peers: 7 }, /msg.peers must be a list of names, not 7/],
      [{ peers: [{}] }, /Each of msg.peers must be text/],
    ];
    for (const [msg, cause] of bad) {
      const { error } = await flow.ask('endorse', msg, 'caught');
      expect(error.code).to.equal('invalid');
      expect(error.message).to.match(cause);
    }
    await flow.ask('endorse', {}, 'ok');
    expect(flow.completions.filter(({ id }) => id === 'endorse')).to.have.length(bad.length + 1);
  });

  it('turns messages away past its limit, and takes them again after', async () => {
    await flow.deploy([peersAfter([20]), endorse({ maxInFlight: '3' })]);
    for (let payload = 0; payload < 5; payload++) flow.send('endorse', { payload });
    const refused = await flow.take('caught', 2);
    expect(refused.map(({ payload, error }) => [payload, error.code, error.message])).to.deep.equal(
      [3, 4].map((payload) => [payload, 'busy', 'Error: Too many messages in flight: the limit is 3']),
    );
    await flow.take('ok', 3);
    await flow.ask('endorse', {}, 'ok');
  });

  it('shows pending requests and recent latency, without a status for each message', async () => {
    await flow.deploy([peersAfter([1]), endorse(), fault]);
    await flow.ask('fault', { payload: 'hang', peer: 1 }, 'faulted');
    for (let sent = 0; sent < 200; sent++) flow.send('endorse');
    await flow.status('endorse', /^200 pending$/);
    flow.send('fault', { payload: 'restore' });
    expect(await flow.status('endorse', /^[\d.]+ m?s, 0 pending$/)).to.include({ fill: 'green', shape: 'dot' });
    await until('all', () => flow.at('ok').length === 200);
    expect(flow.statuses('endorse').length).to.be.below(20);
  });
});
