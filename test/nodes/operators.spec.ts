import { expect } from 'chai';
import { drawnOpen } from './support/drawn';
import { functionNode, network, node, peersAfter } from './support/flow';
import { flow, useFlows } from './support/hooks';
import { pass, until } from './support/time';

const fault = node('fault', 'fault', {}, 'faulted');
const select = (settings: object, to = 'replicate') => node('select', 'select', settings, to);
const inOrder = select({ order: 'given', choose: 'fewest' });
const names = (msg: any) => msg.endorsement.endorsers.map(({ peer }: any) => peer);

describe('the operator nodes', () => {
  useFlows();

  it('pass a message’s properties through, and leave none of their own but the outcome', async () => {
    await flow.deploy([network(), ...drawnOpen(node('replicate', 'replicate', {}, ['pending', 'quorum']))]);
    const [req, res] = [{}, {}];
    const msg = await flow.ask('pending', { topic: 't', payload: 1, req, res }, 'ok');
    expect(msg).to.have.keys('_msgid', 'topic', 'payload', 'req', 'res', 'endorsement');
    expect(msg).to.include({ topic: 't', payload: 1, req, res });
    expect(msg.endorsement).to.include({ ok: true, strategy: 'drawn', asked: 8 });
  });

  it('call done once for each message that they receive', async () => {
    await flow.deploy([network({ preset: 's1', meanMs: 1 }), ...drawnOpen()]);
    let received = 0;
    flow.runtime.RED.hooks.add(
      'onReceive.flow',
      ({ destination }: any) => void (received += Number(destination.id !== 'ok')),
    );
    for (let sent = 0; sent < 10; sent++) flow.send('pending');
    // Five nodes see each request, pending sees it twice, and two see each of the 8 + 9 × 4 answers.
    await until('all answers', () => flow.completions.length >= 60 + 2 * 44);
    expect([received, flow.completions.length]).to.deep.equal([148, 148]);
  });

  it('mark candidates with what has come back', async () => {
    await flow.deploy([peersAfter([1, 1, 1]), fault, ...drawnOpen(node('pending', 'pending', {}, ['seen', 'select']))]);
    await flow.ask('fault', { payload: 'hang', peer: 2 }, 'faulted');
    await flow.ask('fault', { payload: 'crash', peer: 3 }, 'faulted');
    await flow.ask('pending', {}, 'seen');
    await until('two answers', () => flow.completions.filter(({ id }) => id === 'pending').length === 4);
    const [first, hung, crashed] = (await flow.ask('pending', {}, 'seen')).selection.candidates;
    expect(first).to.include({ peer: 'peer1', mspId: 'Org1MSP', pending: 0, previous: 'answered' });
    expect(hung).to.include({ pending: 1, previous: 'awaited' });
    expect(hung.delayMs).to.be.above(first.delayMs);
    expect(crashed).to.include({ pending: 0, delayMs: Infinity });
  });

  for (const [settings, count] of [
    [{ choose: 'half' }, 3],
    [{ choose: 'all', order: 'random' }, 5],
    [{ choose: 'fewest', order: 'pending' }, 2],
    [{ choose: 'number', count: '4', order: 'delay' }, 4],
  ] as const) {
    it(`select ${count} of five with ${JSON.stringify(settings)}`, async () => {
      const policy = `OutOf(2, ${[1, 2, 3, 4, 5].map((at) => `'Org${at}MSP.peer'`).join()})`;
      await flow.deploy([peersAfter([1, 1, 1, 1, 1], { policy }), ...drawnOpen(select(settings))]);
      expect((await flow.ask('pending', {}, 'ok')).endorsement.asked).to.equal(count);
    });
  }

  it('let a Function node choose', async () => {
    const mine = functionNode('select', 'msg.selection.chosen = msg.pick; return msg;', 'replicate');
    await flow.deploy([peersAfter([1, 1, 1]), ...drawnOpen(mine)]);
    expect(names(await flow.ask('pending', { pick: ['peer3', 'peer3'] }, 'ok'))).to.deep.equal(['peer3']);
    const { error } = await flow.ask('pending', { pick: ['peer3'], peers: ['peer1', 'peer2'] }, 'caught');
    expect(error.message).to.include('"peer3"').and.include('candidates');
    expect((await flow.ask('pending', { pick: 'peer1' }, 'caught')).error.message).to.include('lists');
  });

  it('top up after a failure through their wire back, and fail without it', async () => {
    await flow.deploy([peersAfter([1, 1]), fault, ...drawnOpen(inOrder)]);
    await flow.ask('fault', { payload: 'crash', peer: 1 }, 'faulted');
    expect(names(await flow.ask('pending', {}, 'ok'))).to.deep.equal(['peer2']);

    const unwired = node('quorum', 'quorum', {}, 'ok', 'failed', []);
    await flow.deploy([peersAfter([1, 1]), fault, ...drawnOpen(inOrder, unwired)], 'nodes');
    expect((await flow.ask('pending', {}, 'failed')).endorsement.error.reason).to.equal('unavailable');
  });

  it('drop a top-up that a reply has overtaken', async () => {
    const held = functionNode(
      'held',
      'if (msg.selection) { context.set("held", msg); return null; } return context.get("held");',
      'replicate',
    );
    const quorum = node('quorum', 'quorum', {}, ['ok', 'held'], 'failed', 'held');
    const two = select({ order: 'given', choose: 'number', count: 2 });
    await flow.deploy([peersAfter([0, 40, 1]), fault, held, ...drawnOpen(two, quorum)]);
    await flow.ask('fault', { payload: 'crash', peer: 1 }, 'faulted');
    await flow.ask('pending', {}, 'ok');
    const topUp = await until('the top-up', () => flow.completions.filter(({ id }) => id === 'replicate')[1]);
    expect([topUp.msg.selection.round, topUp.error]).to.deep.equal(['top-up', undefined]);
    expect((await flow.live()).peers[2]).to.include({ pending: 0, latencyMs: null });
  });

  it('run once for each instance of a subflow', async () => {
    const inside = drawnOpen(node('quorum', 'quorum', {}, [])).map((each) => ({ ...each, z: 'sub' }));
    const subflow = {
      id: 'sub',
      type: 'subflow',
      in: [{ wires: [{ id: 'pending' }] }],
      out: [{ wires: [{ id: 'quorum', port: 0 }] }],
    };
    const instances = ['a', 'b'].map((id) => ({ id, type: 'subflow:sub', wires: [['ok']] }));
    await flow.deploy([network(), subflow, ...inside, ...instances]);
    const asked = async (id: string) => (await flow.ask(id, {}, 'ok')).endorsement.asked;
    expect([await asked('a'), await asked('a'), await asked('b')]).to.deep.equal([8, 4, 8]);
  });

  it('find that replies disagree', async () => {
    await flow.deploy([peersAfter([1, 1], { policy: 'ALL Endorsement' }), fault, ...drawnOpen()]);
    await flow.ask('fault', { payload: 'lag', peer: 1 }, 'faulted');
    expect((await flow.ask('pending', {}, 'failed')).endorsement.error.reason).to.equal('disagreement');
  });

  it('fail at once a request that no peers can meet', async () => {
    await flow.deploy([peersAfter([1]), ...drawnOpen()]);
    const { endorsement } = await flow.ask('pending', { policy: "AND('Other.peer')" }, 'failed');
    expect([endorsement.asked, endorsement.error.reason]).to.deep.equal([0, 'unsatisfiable']);
  });

  it('hand a message that skipped a step to Catch, and go on', async () => {
    await flow.deploy([network(), ...drawnOpen()]);
    for (const id of ['select', 'probe', 'replicate', 'quorum']) {
      for (const msg of [{}, { selection: 5, call: 'x' }]) {
        expect((await flow.ask(id, msg, 'caught')).error.message).to.match(/msg\.(selection|call) is missing/);
      }
    }
    // Its pending node has told Catch of a request that has ended.
    flow.send('select', { selection: { loop: 'old', id: 0 } });
    await flow.ask('pending', { call: 'of its own' }, 'ok');
    expect(flow.at('caught')).to.eql([]);
  });

  it('bound the open requests, yet take the replies that close them', async () => {
    await flow.deploy([peersAfter([20, 20]), ...drawnOpen(node('pending', 'pending', { maxInFlight: 2 }, 'select'))]);
    for (let sent = 0; sent < 3; sent++) flow.send('pending');
    await flow.take('ok', 2);
    expect(flow.at('caught').map(({ error }) => error.code)).to.deep.equal(['busy']);
    await flow.ask('pending', {}, 'ok');
  });

  it('give up a request whose messages the flow has dropped', async () => {
    const onlyAsked = functionNode('filter', 'return msg.call.type === "asked" ? msg : null;', 'quorum', 'seen');
    const pending = node('pending', 'pending', { maxInFlight: 1 }, 'select');
    await flow.deploy([
      peersAfter([1]),
      ...drawnOpen(pending, node('replicate', 'replicate', {}, 'filter'), onlyAsked),
    ]);
    await flow.ask('pending', {}, 'seen');
    await pass(29_000);
    expect(flow.at('caught')).to.deep.equal([]);
    await pass(2000);
    expect(flow.at('caught').map(({ error }) => error.code)).to.deep.equal(['cancelled']);
    await flow.ask('pending', {}, 'seen');
  });

  it('end open requests when one of them alone is redeployed', async () => {
    for (const changed of [
      node('pending', 'pending', { seed: 8 }, 'select', 'failed'),
      node('replicate', 'replicate', { timeoutMs: 9000 }, ['quorum', 'pending']),
    ]) {
      await flow.deploy([peersAfter([1]), fault, ...drawnOpen()]);
      await flow.ask('fault', { payload: 'hang', peer: 1 }, 'faulted');
      flow.send('pending');
      await until('the call', async () => (await flow.live()).peers[0].pending === 1);
      await flow.deploy([peersAfter([1]), fault, ...drawnOpen(changed)], 'nodes');
      expect((await flow.take('caught', 1))[0].error.code).to.equal('cancelled');
      await flow.ask('fault', { payload: 'restore' }, 'faulted');
      await flow.ask('pending', {}, 'ok');
    }
  });
});
