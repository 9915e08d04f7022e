import { type ServiceError, status } from '@grpc/grpc-js';
import { type ChaincodeEvent, checkpointers } from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import { seededRandom } from '../../../lib';
import {
  chaincodeEvents,
  type ChaincodeEventsOptions,
  type ChaincodeEventsStatus,
  InputError,
} from '../../../lib/fabric';
import { eventually, gate, type Session, useLab } from '../support/lab';

const [FIRST, SECOND, FOREIGN] = ['peer0.org1', 'peer1.org1', 'peer0.org2'];
const DENIED = { code: status.PERMISSION_DENIED, details: 'access denied' };

describe('chaincode events', () => {
  const lab = useLab();
  const peer = (name: string) => lab.network.peer(name);
  const height = () => lab.network.ledger.blocks.length;
  /** One block, with an event for each letter. */
  const block = (letters: string) => lab.network.ledger.announce('majority', ...letters);
  const streams = () => lab.network.peers.flatMap(({ name, eventStreams }) => [...eventStreams].map(() => name));

  function listen({ client }: Session, options: ChaincodeEventsOptions = {}) {
    const events: ChaincodeEvent[] = [];
    const statuses: ChaincodeEventsStatus[] = [];
    const end: { error?: ServiceError; completed?: true } = {};
    const subscription = chaincodeEvents(client, 'lab', 'majority', {
      onStatus: (each) => statuses.push(each),
      ...options,
    }).subscribe({
      next: (event) => events.push(event),
      error: (error) => (end.error = error),
      complete: () => (end.completed = true),
    });
    const heard = () => events.map(({ payload }) => Buffer.from(payload).toString()).join('');
    return {
      events,
      statuses,
      end,
      subscription,
      heard,
      async hears(letters: string) {
        await eventually(() => expect(heard().length >= letters.length || end.error).to.be.ok);
        expect([heard(), end.error]).to.eql([letters, undefined]);
      },
      at: (name: string) =>
        eventually(() => expect(statuses.at(-1)).to.eql({ type: 'listening', address: peer(name).address })),
      waits: () => eventually(() => expect(statuses.at(-1)?.type).to.equal('waiting')),
      fails: () => eventually(() => end.error ?? expect.fail('it goes on')),
    };
  }

  describe('start', () => {
    it("at the next block, in the stock client's shape and for their chaincode alone", async () => {
      block('x');
      const [start, listener] = [BigInt(height()), listen(lab.open())];
      await listener.at(FIRST);
      expect(listener.statuses[0]).to.eql({ type: 'started', startBlock: start, height: start });
      lab.network.ledger.announce('all', 'y');
      block('a');
      await listener.hears('a');
      expect(listener.events[0]).to.include({
        blockNumber: start + 1n,
        transactionId: 'a',
        chaincodeName: 'majority',
        eventName: 'made',
      });
    });

    it('at the end of the ledger, though the seed is behind', async () => {
      peer(FIRST).lag();
      block('x');
      const listener = listen(lab.open());
      await listener.at(SECOND);
      block('a');
      await listener.hears('a');
    });

    it('at a checkpoint rather than the start block, and within its block', async () => {
      const [session, startBlock, checkpoint] = [lab.open(), height(), checkpointers.inMemory()];
      ['ab', 'cde', 'f'].forEach(block);
      const whole = listen(session, { startBlock, checkpoint });
      await whole.hears('abcdef');
      for (const [index, event] of whole.events.slice(0, -1).entries()) {
        await checkpoint.checkpointChaincodeEvent(event);
        await listen(session, { startBlock, checkpoint }).hears('abcdef'.slice(index + 1));
      }
      await checkpoint.checkpointBlock(BigInt(startBlock));
      await listen(session, { checkpoint }).hears('cdef');
      await checkpoint.checkpointTransaction(BigInt(startBlock + 1), 'one without an event');
      await listen(session, { checkpoint }).hears('cdef');
    });

    it('once a network that was down is up', async () => {
      const startBlock = height();
      block('a');
      lab.network.close();
      const listener = listen(lab.open(), { startBlock });
      await listener.waits();
      await lab.network.heal();
      await listener.hears('a');
    });

    it('nowhere with bad options', async () => {
      const { client } = lab.open();
      const open = (options: object) => () => chaincodeEvents(client, 'lab', 'majority', options);
      for (const startBlock of [-1, 1.5, NaN, '1', null, 2n ** 60n]) {
        expect(open({ startBlock })).to.throw(InputError, 'startBlock must be a whole number');
      }
      expect(open({ checkpoint: Promise.resolve() })).to.throw(InputError, 'needs await');
      expect(() => chaincodeEvents(client, 'lab', '')).to.throw(InputError, 'name of a chaincode');
      expect(() => chaincodeEvents({ ...client }, 'lab', 'majority')).to.throw(InputError, 'createClient');
      const checkpoint = { getBlockNumber: () => undefined, getTransactionId: () => 'a' };
      expect(listen(lab.open(), { checkpoint }).end.error.message).to.include('not its block');
      const unsigned = lab.open({ signer: undefined, discovery: false, policy: 'ANY Endorsement' });
      expect(() => listen(unsigned)).to.throw(InputError, 'a signer is needed');
    });
  });

  describe('move to another peer', () => {
    for (const fault of ['kill', 'freeze', 'lag'] as const) {
      it(`after a ${fault}, and stay there`, async () => {
        const listener = listen(lab.open());
        await listener.at(FIRST);
        block('abc');
        await listener.hears('abc');
        peer(FIRST)[fault]();
        block('de');
        await listener.hears('abcde');
        await lab.network.heal();
        await lab.clock.sleep(10_000);
        block('f');
        await listener.hears('abcdef');
        await eventually(() => expect(streams()).to.eql([SECOND]));
      });

      for (const refused of ['nothing', 'GetChainInfo']) {
        it(`after a ${fault} before the first event, with ${refused} refused`, async () => {
          lab.network.refused.add(refused).add('Deliver');
          block('x');
          const listener = listen(lab.open());
          await listener.at(FIRST);
          peer(FIRST)[fault]();
          block('ab');
          await listener.hears('ab');
        });
      }
    }

    it('within heightIntervalMs and failoverMs of a freeze, long after the last call', async () => {
      ['GetChainInfo', 'Deliver'].forEach((name) => lab.network.refused.add(name));
      const listener = listen(lab.open());
      await listener.at(FIRST);
      await lab.clock.sleep(40_000);
      peer(FIRST).freeze();
      await lab.clock.sleep(1000 + 300 + 150);
      expect(listener.statuses.at(-1)).to.eql({ type: 'listening', address: peer(SECOND).address });
    });

    it('that is behind, and wait for it to catch up', async () => {
      const listener = listen(lab.open());
      await listener.at(FIRST);
      peer(SECOND).lag();
      ['ab', 'c'].forEach(block);
      await listener.hears('abc');
      peer(FIRST).kill();
      block('d');
      await listener.at(SECOND);
      await peer(SECOND).heal();
      await listener.hears('abcd');
    });

    it('of another organisation only while ours are down, and never to one that is no seed', async () => {
      const listener = listen(lab.open({ seeds: [FIRST, FOREIGN] }));
      await listener.at(FIRST);
      [FIRST, SECOND].forEach((name) => peer(name).kill());
      block('a');
      await listener.at(FOREIGN);
      peer(FOREIGN).kill();
      block('b');
      await listener.waits();
      await peer(FOREIGN).heal();
      await listener.hears('ab');
      await peer(SECOND).heal();
      await listener.at(SECOND);
    });

    it('among the seeds where discovery is refused', async () => {
      lab.network.refused.add('Discover');
      const listener = listen(lab.open({ seeds: [FIRST, SECOND] }));
      await listener.at(FIRST);
      peer(FIRST).freeze();
      block('a');
      await listener.hears('a');
    });

    it('when theirs ends the stream, or sends what cannot be read', async () => {
      const listener = listen(lab.open());
      await listener.at(FIRST);
      peer(FIRST).eventStreams.forEach((stream) => stream.end());
      await listener.at(SECOND);
      peer(SECOND).eventStreams.forEach((stream) => stream.write(Buffer.from([0x0a, 0xff])));
      await listener.at(FIRST);
      block('a');
      await listener.hears('a');
    });

    for (const seed of [1, 2, 3]) {
      it(`through random faults, with none lost or repeated (seed ${seed})`, async () => {
        const random = seededRandom(seed);
        const pick = <T>(choices: readonly T[]) => choices[Math.floor(random() * choices.length)];
        const seeds = [FIRST, SECOND, FOREIGN];
        const listener = listen(lab.open({ seeds }), {
          handle: ({ blockNumber }) => lab.clock.sleep(blockNumber % 3n ? 0 : 200),
        });
        await listener.at(FIRST);
        let sent = '';
        for (let step = 0; step < 30; step++) {
          await peer(pick(seeds))[pick(['kill', 'freeze', 'lag', 'heal', 'heal'] as const)]();
          const letters = [0, 1, 2].map((n) => String.fromCharCode(0x100 + 3 * step + n)).slice(pick([0, 1, 2]));
          block(letters.join(''));
          sent += letters.join('');
          await lab.clock.sleep(pick([0, 50, 1500]));
        }
        await lab.network.heal();
        await listener.hears(sent);
        expect(listener.statuses.filter(({ type }) => type === 'listening')).to.have.length.above(1);
      });
    }
  });

  describe('with a peer that joined from a snapshot', () => {
    let startBlock: number;
    beforeEach(() => {
      startBlock = height();
      block('a');
      peer(SECOND).firstBlock = height();
    });

    it('go on there if it has the next block', async () => {
      const listener = listen(lab.open(), { startBlock });
      await listener.hears('a');
      peer(FIRST).kill();
      block('b');
      await listener.hears('ab');
    });

    it('wait for a peer that has the earlier blocks', async () => {
      const session = await lab.ready();
      peer(FIRST).kill();
      block('b');
      const listener = listen(session, { startBlock });
      await listener.waits();
      await lab.network.heal();
      await listener.hears('ab');
    });

    it('fail if no gateway peer has those', async () => {
      peer(FIRST).firstBlock = height();
      const error = await listen(lab.open(), { startBlock }).fails();
      expect(error.code).to.equal(status.ABORTED);
      expect(error.message).to.include(peer(SECOND).address).and.include('snapshot');
    });

    it("are passed over by the stock client's streams too, but only for blocks that it lacks", async () => {
      const { gateway } = await lab.ready({ seeds: [SECOND, FOREIGN] });
      peer(FIRST).firstBlock = height();
      await lab.clock.sleep(2000);
      await gateway.getNetwork('lab').getChaincodeEvents('majority', { startBlock: BigInt(startBlock) });
      await eventually(() => expect(streams()).to.eql([FOREIGN]));
      await gateway.getNetwork('lab').getChaincodeEvents('majority', { startBlock: BigInt(height()) });
      await eventually(() => expect(streams()).to.eql([SECOND, FOREIGN]));
    });
  });

  describe('fail', () => {
    it('when access is denied, though a seed is down', async () => {
      lab.network.behave({ refusesEvents: DENIED });
      peer(FOREIGN).kill();
      const listener = listen(lab.open({ seeds: [FIRST, FOREIGN] }));
      const error = await listener.fails();
      expect([error.code, error.message.includes('access denied')]).to.eql([status.PERMISSION_DENIED, true]);
      expect(listener.statuses.map(({ type }) => type)).to.eql(['started']);
    });

    it('when access has been withdrawn, after handling what came before', async () => {
      const { until, open } = gate();
      let begun = 0;
      const listener = listen(lab.open(), { handle: () => (begun++, until) });
      await listener.at(FIRST);
      block('ab');
      await eventually(() => expect(begun).to.equal(1));
      lab.network.behave({ refusesEvents: DENIED });
      peer(FIRST).kill();
      await lab.clock.sleep(3000);
      open();
      expect([(await listener.fails()).code, listener.heard()]).to.eql([status.PERMISSION_DENIED, 'ab']);
    });

    it('not on the denial of a seed that has not joined the channel', async () => {
      lab.network.behave({ refusesEvents: DENIED }, SECOND);
      peer(SECOND).listed = false;
      const [session, startBlock] = [lab.open({ seeds: [FIRST, SECOND] }), height()];
      const early = listen(session);
      await early.at(FIRST);
      peer(FIRST).kill();
      block('a');
      await early.waits();
      const late = listen(session, { startBlock });
      await late.waits();
      await peer(FIRST).heal();
      await Promise.all([early.hears('a'), late.hears('a')]);
    });

    it('not while peers are at their limit of streams', async () => {
      lab.network.behave({ refusesEvents: { code: status.UNKNOWN, details: 'exceeding concurrency limit (500)' } });
      const listener = listen(lab.open());
      await listener.waits();
      block('a');
      await lab.network.heal();
      await listener.hears('a');
    });

    it('on a block that is larger than a message may be', async () => {
      const grpcOptions = { ...lab.clock.grpcOptions, 'grpc.max_receive_message_length': 50_000 };
      const listener = listen(lab.open({ grpcOptions }));
      await listener.at(FIRST);
      lab.network.ledger.announce('majority', 'a'.repeat(50_000));
      expect((await listener.fails()).code).to.equal(status.RESOURCE_EXHAUSTED);
    });

    it('rather than leave a gap, where nothing tells where they started', async () => {
      ['Discover', 'GetChainInfo', 'Deliver'].forEach((name) => lab.network.refused.add(name));
      const listener = listen(lab.open({ seeds: [FIRST, SECOND] }));
      await listener.at(FIRST);
      peer(FIRST).kill();
      expect((await listener.fails()).message).to.match(/may have a gap.*give a start block/);
    });

    it("with their handler's error, or their signer's", async () => {
      const failure = new Error('no room');
      const startBlock = height();
      block('a');
      expect(await listen(lab.open(), { startBlock, handle: () => Promise.reject(failure) }).fails()).to.equal(failure);
      expect(await listen(lab.open({ signer: () => Promise.reject(failure) })).fails()).to.equal(failure);
      await eventually(() => expect(streams()).to.eql([]));
    });
  });

  it('hold the peer back while an event is handled, and handle each once across a move', async () => {
    const { until, open } = gate();
    const handled: string[] = [];
    const listener = listen(lab.open(), { handle: ({ transactionId }) => (handled.push(transactionId[0]), until) });
    await listener.at(FIRST);
    const letters = Array.from({ length: 60 }, (_, n) => String.fromCharCode(0x30 + n));
    letters.forEach((letter) => lab.network.ledger.announce('majority', letter.repeat(200_000)));
    await eventually(() => expect(handled).to.have.length(1));
    await lab.clock.sleep(5000);
    const [stream] = peer(FIRST).eventStreams;
    expect(stream.writableLength, 'blocks that the peer could not send').to.be.above(10);
    expect(listener.events).to.eql([]);
    peer(FIRST).kill();
    await listener.at(SECOND);
    open();
    await eventually(() => expect(listener.events.length).to.be.at.least(letters.length));
    expect(handled).to.eql(letters);
  });

  it('are followed by reads that see their writes', async () => {
    const [writer, reader] = [await lab.ready({ seeds: [SECOND] }), await lab.ready({ heightIntervalMs: 600_000 })];
    peer(FIRST).lag();
    lab.network.behave({ refusesEvents: DENIED }, FIRST);
    const listener = listen(reader);
    await listener.at(SECOND);
    const { id } = await writer.commit('majority event made a');
    await listener.hears('a');
    expect(await reader.evaluate(`majority get event:${id}`)).to.equal('a');
  });

  describe('leave no stream, call or timer behind', () => {
    const ends = {
      unsubscribing: (_: Session, listener: ReturnType<typeof listen>) => listener.subscription.unsubscribe(),
      close: ({ client }: Session) => client.close(),
    };
    for (const [name, stop] of Object.entries(ends)) {
      for (const moment of ['starting', 'listening', 'waiting']) {
        it(`on ${name} while ${moment}`, async () => {
          const session = lab.open();
          const listener = listen(session);
          if (moment !== 'starting') await listener.at(FIRST);
          if (moment === 'waiting') {
            lab.network.behave({ refusesEvents: { code: status.UNAVAILABLE, details: 'not now' } });
            peer(FIRST).eventStreams.forEach((stream) => stream.end());
            await listener.waits();
          }
          stop(session, listener);
          await lab.network.heal();
          block('a');
          // The client stops watching a channel after 30 s without use.
          await lab.clock.sleep(40_000);
          await eventually(() => expect([streams(), lab.clock.timers]).to.eql([[], 0]));
          expect([listener.heard(), listener.end]).to.eql(['', name === 'close' ? { completed: true } : {}]);
        });
      }
    }

    it('and none starts after close', () => {
      const session = lab.open();
      session.client.close();
      expect(listen(session).end.error.message).to.include('the client is closed');
    });
  });
});
