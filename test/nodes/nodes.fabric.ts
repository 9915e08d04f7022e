import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { network as real } from '../network/hooks';
import { levelled, queryPeer } from '../network/ledger';
import { drawnOpen } from './support/drawn';
import { traceOf } from './support/fabric';
import { type Definition, network, node } from './support/flow';
import { flow, useFlows } from './support/hooks';
import { drawingIn, DRAWINGS, endingsAcrossRedeploys } from './support/redeploys';
import { until } from './support/time';

function fabric(settings: object = {}): Definition {
  const { user } = real.organizations[0];
  const identity = { certificateFile: user.cert, privateKeyFile: path.dirname(user.key) };
  return network({
    kind: 'fabric',
    profileFile: real.profile(),
    ...identity,
    channel: 'lab',
    contract: 'majority',
    function: 'noop',
    ...settings,
  });
}

const transaction = (id: string, settings: object = {}) =>
  node('transaction', id, { function: 'topic', functionType: 'msg', ...settings }, 'ok', 'failed');
const organizations = (msg: any) => msg.endorsement.endorsers.map(({ mspId }: any) => mspId).sort();

describe('the Node-RED nodes', function () {
  this.timeout(120_000);
  useFlows('real');

  it('list the peers and the policy in a connection test, from a seed peer and a pasted key', async () => {
    const { address, tlsCa, organization } = real.peer('peer1.org2');
    const [certificate, privateKey] = [organization.user.cert, organization.user.key].map((file) =>
      fs.readFileSync(file, 'utf8'),
    );
    const settings = {
      kind: 'fabric',
      seedPeers: [{ address, tlsRootCertFile: tlsCa }],
      mspId: 'Org2MSP',
      channel: 'lab',
      contract: 'all',
    };
    const credentials = { certificate, privateKey: privateKey.replaceAll('\n', '') };
    const { json, text } = await flow.runtime.admin('rx-endorse/test-connection', { body: { settings, credentials } });
    expect(json.ok).to.equal(true);
    expect(json.peers.filter(({ reachable, height }: any) => reachable && height > 0)).to.have.length(6);
    expect(json.policy).to.include('Org3MSP');
    expect(text + flow.told()).not.to.include(traceOf(privateKey));
  });

  it('end each transaction once, and as the ledger has it, while every node is redeployed', async () => {
    const prefix = randomUUID();
    const nodes = [fabric(), node('transaction', 'entry', { function: 'put' }, 'ok', 'failed')];
    const message = (number: number) => ({ payload: [`${prefix}${number}`, 'value'] });
    const endings = await endingsAcrossRedeploys(flow, { nodes, message, wait: (ms) => sleep(20 * ms) });
    await levelled(real.peers);
    const written = JSON.parse(String(await queryPeer(real.peers[0], 'majority', ['list', prefix])));
    expect(endings.map(({ number }) => `${prefix}${number}` in written)).to.eql(
      endings.map(({ transaction }) => transaction?.status === 'VALID'),
    );
    expect(endings.filter(({ transaction }) => transaction?.status === 'VALID').length).to.be.above(endings.length / 3);
    expect(endings.filter(({ transaction, error }) => !transaction?.status && error?.code !== 'cancelled')).to.eql([]);
  });

  for (const name of ['endorse', ...DRAWINGS]) {
    it(`end each request once while every node is redeployed: ${name}`, async () => {
      const rest =
        name === 'endorse'
          ? [node('endorse', 'entry', {}, 'ok', 'failed')]
          : drawingIn(name).filter(({ id }) => id !== 'net');
      const endings = await endingsAcrossRedeploys(flow, { nodes: [fabric(), ...rest], wait: (ms) => sleep(3 * ms) });
      expect(endings.filter(({ endorsement, error }) => !endorsement?.ok && error?.code !== 'cancelled')).to.eql([]);
      expect([endings.at(-1).endorsement.ok, flow.errors()]).to.eql([true, []]);
    });
  }

  it('miss no event across a restart, on a channel that does not tell its height', async () => {
    const annex = fabric({ channel: 'annex' });
    const [submit, events] = [transaction('submit'), node('events', 'events', {}, 'heard')];
    await flow.deploy([annex, events]);
    await flow.status('events', /listening/);
    await flow.deploy([annex, submit]);
    for (const payload of ['one', 'two', 'three'])
      await flow.ask('submit', { topic: 'event', payload: ['made', payload] }, 'ok');
    await flow.deploy([annex, events]);
    expect((await flow.take('heard', 3)).map(({ payload }) => payload)).to.eql(['one', 'two', 'three']);
  });

  it('run a race unchanged but for its network node, through a frozen and a killed peer', async () => {
    const racer = (strategy: string) => node('endorse', strategy, { strategy }, ['ok', 'stats'], 'failed');
    const entries = ['open', 'rnd-half', 'adaptive', 'pending'];
    const race = [
      node('load', 'load', { rate: 10, count: 15 }, entries),
      ...entries.slice(0, -1).map(racer),
      ...drawnOpen(),
      node('stats', 'stats', {}, 'summary'),
    ];
    const run = async () => (flow.send('load'), flow.take('ok', 60));
    await flow.deploy([network(), ...race]);
    await run();

    await flow.deploy([fabric(), ...race]);
    for (const msg of await run()) expect(new Set(organizations(msg)).size).to.equal(2);
    expect((await flow.live()).peers.filter(({ latencyMs }: any) => latencyMs > 0)).to.have.length(6);
    real.freeze('peer0.org2');
    await real.kill('peer1.org3');
    await run();
    expect([flow.at('failed'), flow.at('caught')]).to.deep.equal([[], []]);
    expect(flow.at('summary').map(({ topic }) => topic)).to.include.members(['open', 'rnd-half']);
  });

  it('submit and evaluate', async () => {
    const key = randomUUID();
    await flow.deploy([
      fabric(),
      transaction('submit'),
      transaction('evaluate', { action: 'evaluate', output: 'json' }),
    ]);
    const msg = await flow.ask('submit', { topic: 'put', payload: [key, { n: 1 }] }, 'ok');
    expect(msg.transaction).to.include({ status: 'VALID' });
    const executedAt = real.executions(msg.transaction.transactionId).map(({ mspId }) => mspId);
    expect(executedAt).to.include.members(organizations(msg));
    expect((await flow.ask('evaluate', { topic: 'get', payload: key }, 'ok')).payload).to.deep.equal({ n: 1 });
    await until(
      'the write',
      async () => String(await queryPeer(real.peer('peer1.org3'), 'majority', ['get', key])) === '{"n":1}',
    );
  });

  it('tell rejections, disagreements and invalid transactions apart', async () => {
    await flow.deploy([fabric(), transaction('submit', { organizations: 'by', organizationsType: 'msg' })]);
    const failure = async (msg: object) => (await flow.ask('submit', msg, 'failed')).transaction;
    const rejected = await failure({ topic: 'fail', payload: 'no such asset' });
    expect(rejected.error.reason).to.equal('rejected');
    expect(rejected.error.message).to.include('no such asset');
    expect((await failure({ topic: 'putRandom', payload: 'k' })).error.reason).to.equal('disagreement');
    const invalid = await failure({ topic: 'put', payload: ['k', 'v'], by: 'Org1MSP' });
    expect([invalid.error.reason, invalid.status]).to.deep.equal(['uncommitted', 'ENDORSEMENT_POLICY_FAILURE']);
  });

  it('write private data without showing it to other organisations or the log', async () => {
    const [key, value] = [randomUUID(), randomUUID()];
    const submit = transaction('submit', { transient: 'secret', transientType: 'msg' });
    await flow.deploy([fabric(), submit, transaction('evaluate', { action: 'evaluate' })]);
    const msg = await flow.ask('submit', { topic: 'putPrivate', payload: ['pair', key], secret: { value } }, 'ok');
    expect(real.executions(msg.transaction.transactionId).map(({ mspId }) => mspId)).not.to.include('Org3MSP');
    expect((await flow.ask('evaluate', { topic: 'getPrivate', payload: ['pair', key] }, 'ok')).payload).to.equal(value);
    expect(flow.told()).not.to.include(value);
  });

  it('resume events after a restart, also from the middle of a block, and after the loss of a peer', async () => {
    const name = randomUUID();
    const submit = transaction('submit');
    const listening = [fabric(), submit, node('events', 'events', { eventName: name }, 'heard')];
    const emit = (...payloads: string[]) => {
      payloads.forEach((payload) => flow.send('submit', { topic: 'event', payload: [name, payload] }));
      return flow.take('ok', payloads.length);
    };
    const heard = async (count: number) => (await flow.take('heard', count)).map(({ payload }) => payload);

    await flow.deploy(listening);
    await flow.status('events', /listening/);
    await flow.deploy([fabric(), submit]);
    const batch = [...'abcdefgh'];
    await emit(...batch);
    await flow.deploy(listening);
    const first = await flow.take('heard', batch.length);
    expect(first.map(({ payload }) => payload)).to.have.members(batch);

    const middle = first.findIndex(({ event }, at) => event.blockNumber === first[at + 1]?.event.blockNumber);
    expect(middle, 'a block with two events').to.be.at.least(0);
    await flow.deploy([]);
    const checkpoint = path.join(flow.runtime.userDir, 'rx-endorse/checkpoints/events.json');
    const { blockNumber, transactionId } = first[middle].event;
    fs.writeFileSync(
      checkpoint,
      JSON.stringify({ ...JSON.parse(fs.readFileSync(checkpoint, 'utf8')), blockNumber, transactionId }),
    );
    await flow.deploy(listening);
    expect(await heard(batch.length - middle - 1)).to.deep.equal(first.slice(middle + 1).map(({ payload }) => payload));

    await real.kill('peer0.org1');
    await emit('after');
    expect(await heard(1)).to.deep.equal(['after']);
  });
});
