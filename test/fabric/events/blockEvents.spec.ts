import { status } from '@grpc/grpc-js';
import { checkpointers } from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import { map } from 'rxjs';
import { blockAndPrivateDataEvents, blockEvents, filteredBlockEvents } from '../../../lib/fabric';
import { eventually, type Session, useLab } from '../support/lab';

const [FIRST, SECOND, FOREIGN] = ['peer0.org1', 'peer1.org1', 'peer0.org2'];
const KINDS = {
  full: (...args) => blockEvents(...args).pipe(map((block) => block.getHeader().getNumber())),
  filtered: (...args) => filteredBlockEvents(...args).pipe(map((block) => block.getNumber())),
  private: (...args) => blockAndPrivateDataEvents(...args).pipe(map((each) => each.getBlock().getHeader().getNumber())),
};

describe('block events', () => {
  const lab = useLab({ tls: false });
  const peer = (name: string) => lab.network.peer(name);
  const addBlock = () => lab.network.ledger.announce('majority');

  function listen({ client }: Session, options = {}, kind: keyof typeof KINDS = 'full') {
    const seen = { numbers: [], status: undefined, error: undefined };
    KINDS[kind](client, 'lab', { onStatus: (each) => (seen.status = each), ...options }).subscribe({
      next: (number) => seen.numbers.push(number),
      error: (error) => (seen.error = error),
    });
    return {
      seen,
      async hears(...numbers: number[]) {
        await eventually(() => expect(seen.numbers.length >= numbers.length || seen.error).to.be.ok);
        expect([seen.numbers, seen.error]).to.eql([numbers, undefined]);
      },
      at: (name: string) => eventually(() => expect(seen.status?.address).to.equal(peer(name).address)),
      waits: () => eventually(() => expect(seen.error ?? seen.status?.type).to.equal('waiting')),
      fails: () => eventually(() => seen.error ?? expect.fail('it goes on')),
    };
  }

  for (const [kind, fault] of [
    ['full', 'freeze'],
    ['filtered', 'kill'],
    ['private', 'lag'],
  ] as const) {
    it(`of the ${kind} kind come once and in order across a ${fault}`, async () => {
      const listener = listen(await lab.ready(), { startBlock: 4n }, kind);
      await listener.hears(4, 5);
      peer(FIRST)[fault]();
      addBlock();
      await listener.hears(4, 5, 6);
      await listener.at(SECOND);
      await lab.network.heal();
      addBlock();
      await listener.hears(4, 5, 6, 7);
    });
  }

  it("start at the next block, or at a checkpoint's", async () => {
    const [session, checkpoint] = [await lab.ready(), checkpointers.inMemory()];
    await checkpoint.checkpointTransaction(5n, 'some');
    const [next, saved] = [listen(session), listen(session, { checkpoint, startBlock: 0 })];
    await next.at(FIRST);
    addBlock();
    await Promise.all([next.hears(6), saved.hears(5, 6)]);
  });

  it('wait for peers that are behind the block wanted, although those refuse it', async () => {
    const session = await lab.ready();
    [FIRST, SECOND].forEach((name) => peer(name).lag());
    [1, 2].forEach(addBlock);
    await eventually(() => expect(session.peerState(FIRST).state).to.equal('lagging'));
    const listener = listen(session, { startBlock: 7 });
    await listener.waits();
    await lab.network.heal();
    await listener.hears(7);
  });

  it('fail for a block far beyond the ledger, and when access is denied', async () => {
    const session = await lab.ready();
    expect(await listen(session, { startBlock: 100 }).fails()).to.include({ code: status.NOT_FOUND });
    lab.network.behave({ refusesEvents: { code: 0, details: 'forbidden' } });
    const { code, message } = await listen(session).fails();
    expect([code, message.includes('no peer serves the blocks of lab')]).to.eql([status.PERMISSION_DENIED, true]);
  });

  it("with private data never come from another organisation's peer", async () => {
    const session = await lab.ready({ seeds: [FIRST, FOREIGN] });
    const [full, withPrivate] = [listen(session), listen(session, {}, 'private')];
    await Promise.all([full.at(FIRST), withPrivate.at(FIRST)]);
    [FIRST, SECOND].forEach((name) => peer(name).kill());
    addBlock();
    await Promise.all([full.hears(6), withPrivate.waits()]);
    expect(withPrivate.seen.numbers).to.eql([]);
  });
});
