import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { seededRandom } from '../../../lib';
import { failureOf, type Session, times, useLab } from '../support/lab';

const [FIRST, SECOND] = ['peer0.org1', 'peer1.org1'];
const PRIVATE_WRITE = 'majority putPrivateArg pair key value';
const [HANGS, LOST] = [{ answerMs: Infinity }, { commitMs: Infinity }];

describe('the Fabric client, when ordering or a commit is overdue', () => {
  const lab = useLab({ tls: false });
  const callsFor = (id: string, method = 'Submit') => lab.network.carrying(id, method).map(({ peer }) => peer);
  const secondCopies = () => lab.network.ledger.blocks.filter(({ code }) => code === 9).length;
  const order = (ordering, ...peers: string[]) => lab.network.behave({ ordering }, ...peers);
  let keys = 0;

  async function timed({ endorse }: Session, call = `majority put key${keys++} 1`) {
    const { transaction, id } = await endorse(call);
    const startedAt = lab.clock.now();
    const submitted = await transaction.submit({ deadline: Date.now() + 600_000 });
    expect((await submitted.getStatus()).successful).to.equal(true);
    return { id, ms: lab.clock.now() - startedAt };
  }
  /** A client that has seen commits take 100 ms. */
  async function practised(options = {}): Promise<Session> {
    const session = await lab.ready(options);
    order(() => ({ commitMs: 100 }));
    await times(3, () => timed(session));
    return session;
  }
  const steadily = (count: number, everyMs: number, session: Session) =>
    Promise.all(
      Array.from({ length: count }, (_, index) => lab.clock.sleep(index * everyMs).then(() => timed(session))),
    );

  describe('with a Submit that is not answered', () => {
    it('sends a copy through the sibling and the seed in turn, until one is', async () => {
      const session = await practised();
      const fates = [HANGS, HANGS, HANGS];
      order(() => fates.shift() ?? {});
      const { id, ms } = await timed(session);
      expect(callsFor(id)).to.eql([FIRST, SECOND, FIRST, SECOND]);
      expect(ms).to.be.within(1200, 1250);
      expect(session.submissions.at(-2)).to.include({ operation: 'submit', ok: true, failovers: 3, resends: 3 });
    });

    it('asks the same peer again if it has no sibling, and never another organisation', async () => {
      const session = await practised({ seeds: [FIRST, 'peer0.org2'], exclude: [lab.network.peer(SECOND).address] });
      const fates = [HANGS, HANGS];
      order(() => fates.shift() ?? {});
      expect(callsFor((await timed(session)).id)).to.eql([FIRST, FIRST, FIRST]);
    });

    for (const [how, everyMs] of [
      ['at once', 0],
      ['three a second', 333],
    ] as const) {
      it(`gets 30 calls ${how} past one frozen orderer of three within 5 s`, async () => {
        const [session, random] = [await practised(), seededRandom(1)];
        order(() => (random() < 1 / 3 ? HANGS : {}));
        const calls = await steadily(30, everyMs, session);
        expect(Math.max(...calls.map(({ ms }) => ms))).to.be.within(400, 5000);
      });
    }

    it('remembers for rare calls that the seed is slow, also for private writes', async () => {
      const session = await practised();
      order(() => ({ answerMs: 6000 }), FIRST);
      await timed(session);
      await lab.clock.sleep(60_000);
      expect(callsFor((await timed(session, PRIVATE_WRITE)).id)).to.eql([SECOND]);
      await lab.clock.sleep(300_000);
      expect(callsFor((await timed(session)).id)[0]).to.equal(FIRST);
    });

    it('adds few copies when every Submit has become slow, and none once it has learnt that', async () => {
      const session = await practised();
      order(() => ({ answerMs: 2000 }));
      await steadily(60, 100, session);
      await lab.clock.sleep(3000);
      const copies = secondCopies();
      expect(copies).to.be.within(1, 6);
      expect(session.submissions.filter(({ hedgesHeld }) => hedgesHeld > 0).length).to.be.above(10);
      await times(3, () => timed(session));
      await lab.clock.sleep(3000);
      expect(secondCopies()).to.equal(copies);
    });

    it('sends at most eight copies, and none once the caller has given up', async () => {
      const { endorse } = await practised();
      order(() => HANGS);
      for (const [deadlineMs, calls] of [
        [1000, 3],
        [60_000, 9],
      ]) {
        const { transaction, id } = await endorse('majority noop');
        const { code } = await failureOf(transaction.submit({ deadline: Date.now() + deadlineMs }));
        await lab.clock.sleep(10_000);
        expect([code, callsFor(id).length]).to.eql([status.DEADLINE_EXCEEDED, calls]);
      }
    });
  });

  describe('with a transaction that an orderer took and lost', () => {
    it('submits it again while its status is awaited', async () => {
      const session = await practised();
      const fates = [LOST];
      order(() => fates.shift() ?? {});
      const { id, ms } = await timed(session);
      expect([callsFor(id).length, secondCopies()]).to.eql([2, 0]);
      expect(ms).to.be.within(1100, 1150);
      expect(session.submissions.at(-1)).to.include({
        operation: 'commit-status',
        resends: 1,
        validationCode: 'VALID',
      });
    });

    it('sends few copies during an election, and the rest as soon as commits go on', async () => {
      const session = await practised();
      const electedAt = lab.clock.now() + 10_000;
      const before = lab.network.calls.length;
      order(() => (lab.clock.now() < electedAt ? LOST : { commitMs: 100 }));
      const calls = steadily(24, 333, session);
      await lab.clock.sleep(9900);
      expect(lab.network.calls.slice(before).filter(({ method }) => method === 'Submit').length).to.be.within(
        25,
        24 + 7,
      );
      expect(Math.max(...(await calls).map(({ ms }) => ms))).to.be.below(16_000);
      expect(secondCopies()).to.equal(0);
    });

    it('waits for the batch timeout, however quick commits have been', async () => {
      lab.network.batchTimeout = '1m0.5s';
      const session = await practised();
      order(() => ({ commitMs: 60_600 }));
      expect(callsFor((await timed(session)).id)).to.have.length(1);
    });

    it('sends nothing for a caller who gave up and comes back to look', async () => {
      const { endorse } = await practised();
      order(() => LOST);
      const { transaction, id } = await endorse('majority noop');
      const submitted = await transaction.submit();
      for (const ms of [500, 20_000]) await failureOf(submitted.getStatus({ deadline: Date.now() + ms }));
      expect(callsFor(id)).to.have.length(1);
    });
  });

  for (const [call, options] of [
    [PRIVATE_WRITE],
    ['majority setEndorsers key Org1MSP'],
    ['majority noop', { resend: false }],
  ] as const) {
    it(`sends no copy of "${call}"${options ? ' with resend: false' : ''}`, async () => {
      const session = await practised(options);
      order(() => ({ answerMs: 10_000, commitMs: 30_000 }));
      expect(callsFor((await timed(session, call)).id)).to.eql([FIRST]);
    });
  }

  describe('with a seed that commits late', () => {
    it('asks the sibling after twice the usual time, and first from then on', async () => {
      const session = await practised();
      lab.network.peer(FIRST).behaviour = { ordering: () => ({ commitMs: 100 }), statusDelayMs: 2000 };
      const first = await timed(session);
      await lab.clock.sleep(8000);
      const second = await timed(session);
      expect([first, second].map(({ id, ms }) => [callsFor(id, 'CommitStatus'), ms])).to.eql([
        [[FIRST, SECOND], 200],
        [[SECOND], 100],
      ]);
    });

    it('stays with a seed that was only a moment behind', async () => {
      const session = await practised();
      lab.network.peer(FIRST).behaviour = { ordering: () => ({ commitMs: 300 }), statusDelayMs: 20 };
      await timed(session);
      await lab.clock.sleep(1000);
      order(() => ({ commitMs: 100 }));
      expect(callsFor((await timed(session)).id, 'CommitStatus')).to.eql([FIRST]);
    });

    it('leaves a seed as soon as it is known to lag, well before the status is overdue', async () => {
      const session = await lab.ready();
      order(() => ({ commitMs: 2000 }));
      await times(3, () => timed(session));
      order(() => ({}));
      lab.network.peer(FIRST).lag();
      expect((await timed(session)).ms).to.be.below(1800);
    });

    it("takes another organisation's word only after 3 s", async () => {
      const session = await practised({ seeds: [FIRST, 'peer0.org2'] });
      lab.network.behave({ statusDelayMs: 60_000 }, FIRST, SECOND);
      const { id, ms } = await timed(session, PRIVATE_WRITE);
      expect([callsFor(id, 'CommitStatus'), ms]).to.eql([[FIRST, SECOND, 'peer0.org2'], 3200]);
    });
  });
});
