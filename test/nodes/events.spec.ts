import fs from 'node:fs';
import path from 'node:path';
import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { fabric, file, peers, seedPeer, usePeers } from './support/fabric';
import { node } from './support/flow';
import { flow } from './support/hooks';
import { until } from './support/time';

const CHECKPOINT = 'rx-endorse/checkpoints/events.json';
const events = (settings: object = {}) => node('events', 'events', settings, 'heard');
const submit = node('transaction', 'submit', { function: 'event' }, 'ok');
const emit = (payload: string, name = 'made') => flow.ask('submit', { payload: [name, payload] }, 'ok');
const heard = async (count: number) => (await flow.take('heard', count)).map(({ payload }) => payload);

async function listen(settings?: object, network = fabric()): Promise<void> {
  flow.statuses('events').length = 0;
  await flow.deploy([network, submit, events(settings)]);
  await flow.status('events', /listening/);
}

describe('the events node', () => {
  usePeers();

  it('sends the events that follow its start', async () => {
    await flow.deploy([fabric(), submit]);
    await emit('before');
    await listen({ output: 'json', eventName: 'made' });
    await emit('other', 'sold');
    const { transactionId, blockNumber } = (await emit('{"a":1}')).transaction;
    const [{ topic, payload, event }] = await flow.take('heard', 1);
    expect([topic, payload]).to.deep.equal(['made', { a: 1 }]);
    expect(event).to.deep.equal({
      channel: 'lab',
      contract: 'majority',
      eventName: 'made',
      transactionId,
      blockNumber,
    });
  });

  it('resumes after a restart, missing none and repeating none', async () => {
    await listen();
    await flow.deploy([fabric(), submit]);
    await emit('before any was heard');
    await listen();
    await emit('second');
    expect(await heard(2)).to.deep.equal(['before any was heard', 'second']);

    await flow.deploy([fabric(), submit]);
    await emit('third');
    await listen();
    await emit('fourth');
    expect(await heard(2)).to.deep.equal(['third', 'fourth']);
  });

  it('goes on from a checkpoint of format 1, within its block', async () => {
    file(CHECKPOINT, fs.readFileSync(path.join(__dirname, '../compat/checkpoint-1.json')));
    while (peers.ledger.blocks.length < 12) peers.ledger.announce('majority', 'earlier');
    peers.ledger.announce('majority', 'first', 'second', 'third');
    peers.ledger.announce('majority', 'fourth');
    await listen();
    expect(await heard(2)).to.deep.equal(['third', 'fourth']);
  });

  it('starts afresh without a checkpoint, or with another start block', async () => {
    await listen({ checkpoint: false });
    await emit('first');
    await heard(1);
    expect(fs.existsSync(path.join(flow.runtime.userDir, CHECKPOINT))).to.equal(false);
    for (const startBlock of [0, '1']) {
      await listen({ startBlock });
      expect(await heard(1)).to.deep.equal(['first']);
    }
  });

  for (const fault of ['kill', 'freeze'] as const) {
    it(`carries on from another peer after a ${fault} of its own`, async () => {
      await listen({ checkpoint: false }, fabric({ seedPeers: [seedPeer(), seedPeer('peer1.org1')] }));
      await emit('first');
      await heard(1);
      peers.peer('peer0.org1')[fault]();
      peers.ledger.announce('majority', 'second', 'third');
      expect(await heard(2)).to.deep.equal(['second', 'third']);
    });
  }

  it('tells Catch that access is denied, and misses nothing once it is granted', async () => {
    peers.behave({ refusesEvents: { code: status.PERMISSION_DENIED, details: 'access denied' } });
    await flow.deploy([fabric(), events({ checkpoint: false })]);
    expect((await flow.take('caught', 1))[0].error.message).to.include('access denied');
    peers.ledger.announce('majority', 'meanwhile');
    await peers.heal();
    expect(await heard(1)).to.deep.equal(['meanwhile']);
  });

  it('waits for a network that is down, and tells Catch', async () => {
    peers.peers.forEach((peer) => peer.kill());
    await flow.deploy([fabric(), submit, events()]);
    await flow.take('caught', 1);
    await flow.status('events', /not connected/);
    await peers.heal();
    await flow.status('events', /listening/);
  });

  it('listens where it may not ask for the height', async () => {
    peers.refused.add('GetChainInfo');
    await flow.deploy([fabric(), submit, events({ startBlock: 0 })]);
    await emit('first');
    expect(await heard(1)).to.deep.equal(['first']);
    await flow.status('events', /listening/);
  });

  it('misses nothing across a restart before its first event, where it may not ask for the height', async () => {
    peers.refused.add('GetChainInfo');
    peers.ledger.announce('majority', 'before');
    await listen();
    await flow.deploy([fabric(), submit]);
    for (const payload of ['one', 'two', 'three']) await emit(payload);
    await listen();
    expect(await heard(3)).to.deep.equal(['one', 'two', 'three']);
  });

  for (const [settings, refused, text] of [
    [{ contract: 'majorty' }, [], 'unknown contract'],
    [{}, ['GetChainInfo', 'Deliver'], 'no checkpoint yet'],
  ] as const) {
    it(`says "${text}" in place of "listening"`, async () => {
      refused.forEach((name) => peers.refused.add(name));
      await flow.deploy([fabric(), events(settings)]);
      expect(await flow.status('events', new RegExp(text))).to.include({ fill: 'yellow' });
      expect([flow.statuses('events').some(({ fill }) => fill === 'green'), flow.warnings().length]).to.eql([false, 1]);
    });
  }

  it('refuses a damaged checkpoint, and warns of one from another ledger', async () => {
    file(CHECKPOINT, '{"formatVer');
    await flow.deploy([fabric(), events()]);
    expect((await flow.take('caught', 1))[0].error.message).to.include('events.json is damaged');

    const saved = { formatVersion: 1, channel: 'lab', contract: 'majority', startBlock: null, blockNumber: 900 };
    file(CHECKPOINT, JSON.stringify(saved));
    await until('the warning', () => flow.told().includes('Waiting for block 900'));
  });
});
