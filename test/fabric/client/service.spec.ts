import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { chaincodeEvents, type PeerChange, type Renewal } from '../../../lib/fabric';
import { Credential } from '../support/authority';
import { eventually, failureOf, type Session, useLab } from '../support/lab';

const [FIRST, SECOND] = ['peer0.org1', 'peer1.org1'];
const inDays = (days: number) => new Date(Date.now() + days * 86_400_000);

describe('the Fabric client in a service', () => {
  const lab = useLab({ tls: false });
  const peer = (name: string) => lab.network.peer(name);

  describe('submissions$', () => {
    it('tells of each Submit and status, and leaves events$ as it was', async () => {
      const { commit, submissions, events } = await lab.ready();
      const { id } = await commit('majority put key 1');
      const { address } = peer(FIRST);
      const common = {
        channel: 'lab',
        chaincode: 'majority',
        transactionId: id,
        ok: true,
        latencyMs: 0,
        failovers: 0,
        resends: 0,
        hedgesHeld: 0,
        peer: { name: address, mspId: 'Org1MSP', address },
      };
      expect(submissions).to.eql([
        { operation: 'submit', ...common },
        { operation: 'commit-status', ...common, validationCode: 'VALID', blockNumber: 6 },
      ]);
      expect(events.filter(({ type }) => type === 'completed')).to.have.length(1);
    });

    it('counts an invalid transaction, a deadline and a close as failures', async () => {
      const { endorse, submissions, client } = await lab.ready({ resend: false });
      const [first, second, third] = await Promise.all([1, 2, 3].map(() => endorse('majority incr key')));
      for (const { transaction } of [first, second]) await (await transaction.submit()).getStatus();
      lab.network.behave({ ordering: () => ({ answerMs: Infinity }) });
      await failureOf(third.transaction.submit({ deadline: Date.now() + 5000 }));
      lab.clock.schedule(() => client.close(), 100);
      await failureOf(third.transaction.submit());
      expect(submissions.filter(({ ok }) => !ok).map((each) => each.validationCode ?? status[each.error.code])).to.eql([
        'MVCC_READ_CONFLICT',
        'DEADLINE_EXCEEDED',
        'CANCELLED',
      ]);
    });
  });

  describe('peerChanges$', () => {
    for (const [fault, cause, state] of [
      ['freeze', 'silent', 'unreachable'],
      ['kill', 'disconnected', 'unreachable'],
      ['lag', 'lagging', 'lagging'],
    ] as const) {
      it(`tells of a ${fault} as "${cause}", and of the recovery`, async () => {
        const { client, commit } = await lab.ready();
        const changes: PeerChange[] = [];
        client.peerChanges$.subscribe((change) => changes.push(change));
        await commit('majority noop');
        await lab.clock.sleep(2000);
        expect(changes).to.eql([]);
        peer(SECOND)[fault]();
        lab.network.ledger.announce('majority', 'a');
        await eventually(() => expect(changes.at(-1)).to.include({ channel: 'lab', cause, state }));
        await lab.network.heal();
        await eventually(() => expect(changes.at(-1)).to.include({ cause: 'recovered', state: 'ready' }));
        expect(new Set(changes.map((change) => change.peer.address))).to.eql(new Set([peer(SECOND).address]));
      });
    }
  });

  describe('health', () => {
    const healthOf = ({ client }: Session, chaincode = 'majority', channel = 'lab') =>
      lab.clock.until(client.health(channel, chaincode));

    it('is ready on a new client, runs no chaincode, and shares its questions for a second', async () => {
      const session = lab.open();
      expect(await healthOf(session)).to.eql({ ready: true, problems: [], warnings: [] });
      const calls = lab.network.calls.length;
      await healthOf(session);
      expect([lab.network.calls.length, lab.network.executions]).to.eql([calls, []]);
    });

    it('finds on an idle client that all peers are frozen, and that they are back', async () => {
      const session = await lab.ready();
      await lab.clock.sleep(60_000);
      lab.network.peers.forEach((each) => each.freeze());
      const startedAt = lab.clock.now();
      expect(await healthOf(session)).to.deep.include({ ready: false, problems: ['no gateway peer answers'] });
      expect(lab.clock.now() - startedAt).to.be.at.most(400);
      await lab.network.heal();
      await lab.clock.sleep(1000);
      expect((await healthOf(session)).ready).to.equal(true);
    });

    it("goes by each chaincode's policy", async () => {
      const session = await lab.ready();
      ['peer0.org3', 'peer1.org3'].forEach((name) => peer(name).freeze());
      const [majority, all] = [await healthOf(session), await healthOf(session, 'all')];
      expect([majority.ready, majority.warnings.length]).to.eql([true, 2]);
      expect(all.problems).to.eql(['the policy of all cannot be met: too few peers of Org3MSP answer']);
    });

    it('is not ready for a chaincode or a channel that does not exist', async () => {
      const session = await lab.ready();
      expect((await healthOf(session, 'absent')).problems).to.eql(['no peer has chaincode absent']);
      expect((await healthOf(session, 'majority', 'nowhere')).ready).to.equal(false);
      expect((await failureOf(healthOf(session, ''))).message).to.contain('names of a channel and a chaincode');
    });

    it('is not ready without home where home is required', async () => {
      const seeds = [FIRST, 'peer0.org2'];
      const sessions = [await lab.ready({ seeds }), await lab.ready({ seeds, home: 'required' })];
      [FIRST, SECOND].forEach((name) => peer(name).freeze());
      expect((await Promise.all(sessions.map((each) => healthOf(each)))).map(({ ready }) => ready)).to.eql([
        true,
        false,
      ]);
    });

    it('warns of a certificate that runs out, and is not ready once it has', async () => {
      const [soon, past] = [inDays(10), inDays(-1)].map((date) => lab.open(lab.network.user('Org1MSP', date)));
      const health = await healthOf(soon);
      expect([health.ready, health.warnings.join()]).to.satisfy(
        ([ready, text]) => ready && /^the client's certificate expires at /.test(text),
      );
      expect((await healthOf(past)).problems[0]).to.match(/certificate of Org1MSP expired/);
    });
  });

  describe('drain', () => {
    const drain = ({ client }: Session, timeoutMs?: number) => lab.clock.until(client.drain({ timeoutMs }));

    it('lets a transaction go from its proposal to its commit, and refuses new ones', async () => {
      const session = await lab.ready();
      lab.network.behave({ delayMs: 500, ordering: () => ({ answerMs: 100, commitMs: 600 }) });
      const underWay = session.contract().submitTransaction('put', 'key', 'value');
      const drained = drain(session);
      await lab.clock.sleep(50);
      expect(await failureOf(session.evaluate('majority noop'))).to.include({ code: status.UNAVAILABLE });
      expect((await session.client.health('lab', 'majority')).problems).to.eql(['the client is shutting down']);
      expect([Buffer.from(await underWay).toString(), await drained]).to.eql(['value', { unfinished: 0 }]);
      expect(await failureOf(session.evaluate('majority noop'))).to.include({ code: status.CANCELLED });
    });

    it('cancels what is left at its time limit', async () => {
      const session = await lab.ready();
      lab.network.behave({ delayMs: 10_000 });
      const [startedAt, failure] = [lab.clock.now(), failureOf(session.evaluate('majority noop'))];
      expect(await drain(session, 2000)).to.eql({ unfinished: 1 });
      expect([(await failure).code, lab.clock.now() - startedAt]).to.eql([status.CANCELLED, 2000]);
    });

    it('closes an idle client at once, and may be called again', async () => {
      const session = await lab.ready();
      const startedAt = lab.clock.now();
      expect([await drain(session), await drain(session)]).to.eql([{ unfinished: 0 }, { unfinished: 0 }]);
      expect(lab.clock.now() - startedAt).to.equal(10);
      expect((await failureOf(drain(session, -1))).message).to.contain('timeoutMs');
    });
  });
});

describe('renewing the Fabric client', () => {
  const lab = useLab({ tls: 'mutual' });
  const tlsOf = ({ cert, key }) => ({ tlsClientCert: cert, tlsClientKey: key });
  const renew = ({ client }: Session, renewal: Renewal) => lab.clock.until(client.renew(renewal));

  it('signs its own queries with the new identity, and keeps its streams and what it has learnt', async () => {
    const [old, fresh] = [lab.network.user(), lab.network.user()];
    const session = await lab.ready({ ...old, ...tlsOf(old) });
    const heard: string[] = [];
    chaincodeEvents(session.client, 'lab', 'majority', { startBlock: 0 }).subscribe(({ eventName }) =>
      heard.push(eventName),
    );
    await session.commit('majority event before 1');
    const { asked } = session.peerState(FIRST);

    await renew(session, { ...fresh, ...tlsOf(fresh) });
    expect(session.peerState(FIRST)).to.include({ asked, state: 'ready' });
    await lab.clock.sleep(100);
    lab.network.calls.length = 0;
    await lab.clock.sleep(6000);
    const signedBy = ({ cert }) => new Set(lab.network.carrying(cert).map(({ method }) => method));
    expect([signedBy(old), signedBy(fresh)]).to.eql([new Set(), new Set(['ProcessProposal', 'Discover'])]);
    await session.commit('majority event after 1');
    await eventually(() => expect(heard).to.eql(['before', 'after']));
    expect(lab.network.peer(FIRST).streamsOpened).to.equal(1);
  });

  it('serves calls itself again once an expired certificate is renewed', async () => {
    const [expired, fresh] = [lab.network.user('Org1MSP', inDays(-1)), lab.network.user()];
    const session = lab.open({ ...expired, ...tlsOf(fresh) });
    const healthOf = () => lab.clock.until(session.client.health('lab', 'majority'));
    expect((await healthOf()).ready).to.equal(false);
    await renew(session, fresh);
    await lab.clock.sleep(1000);
    expect(await healthOf()).to.eql({ ready: true, problems: [], warnings: [] });
  });

  it('says what is wrong with a renewal, and goes on as before', async () => {
    const user = lab.network.user();
    const session = await lab.ready(tlsOf(user));
    for (const [renewal, cause] of [
      [{}, 'renew needs an identity'],
      [{ signer: user.signer }, 'renew needs an identity'],
      [lab.network.user('Org2MSP'), 'the new identity is of Org2MSP'],
      [lab.network.user('Org1MSP', inDays(-1)), 'the new identity expired at'],
      [{ tlsClientCert: user.cert, tlsClientKey: lab.network.user().key }, 'does not go with'],
      [tlsOf(new Credential('Stranger', 'ca').issue('user', 'client')), 'no seed accepts the new tlsClientCert'],
    ] as const) {
      expect((await failureOf(renew(session, renewal))).message).to.contain(cause);
    }
    await session.commit('majority noop');
  });
});
