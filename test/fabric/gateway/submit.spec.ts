import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import fc from 'fast-check';
import { summarizeTransaction } from '../../../lib/fabric/wire/transaction';
import { eventually, failureOf, useLab } from '../support/lab';

const [FIRST, SECOND] = ['peer0.org1', 'peer1.org1'];
const hasOnlyPlainWrites = (request) => summarizeTransaction(request).hasOnlyPlainWrites;
const PRIVATE_WRITE = 'majority putPrivateArg pair key value';

describe('the Fabric client, submitting', () => {
  const lab = useLab({ tls: false });
  const sentTo = (id: string) => lab.network.carrying(id, 'Submit').map(({ peer }) => peer);

  for (const call of ['majority put key 1', 'majority noop', 'majority getPrivate pair key']) {
    it(`sends "${call}" again when its peer falls silent`, async () => {
      const { transaction, id } = await (await lab.ready()).endorse(call);
      lab.network.peer(FIRST).freeze();
      await transaction.submit();
      expect(sentTo(id)).to.eql([FIRST, SECOND]);
    });
  }

  for (const [call, options] of [
    [PRIVATE_WRITE],
    ['majority putPrivateArg pairOwnPolicy key value'],
    [`all call ${PRIVATE_WRITE}`],
    ['majority setEndorsers key Org1MSP'],
    ['majority put key 1', { resend: false }],
  ] as const) {
    describe(`"${call}"${options ? ' with resend: false' : ''}`, () => {
      it('waits for a peer that falls silent, and sends no copy', async () => {
        const { transaction, id } = await (await lab.ready(options)).endorse(call);
        lab.network.peer(FIRST).freeze();
        lab.clock.schedule(() => void lab.network.heal(), 20_000);
        expect((await (await transaction.submit()).getStatus()).successful).to.equal(true);
        expect(sentTo(id)).to.eql([FIRST]);
      });

      it('fails with a peer that dies with it in hand, and sends no copy', async () => {
        const { transaction, id } = await (await lab.ready(options)).endorse(call);
        lab.network.peer(FIRST).freeze();
        lab.clock.schedule(() => lab.network.peer(FIRST).kill(), 100);
        expect((await failureOf(transaction.submit())).code).to.be.oneOf([status.UNAVAILABLE, status.CANCELLED]);
        expect(sentTo(id)).to.eql([FIRST]);
      });
    });
  }

  for (const fault of ['freeze', 'kill'] as const) {
    it(`passes over a peer whose ${fault} is known before a private write is sent`, async () => {
      const { endorse, peerState } = await lab.ready();
      const { transaction, id } = await endorse(PRIVATE_WRITE);
      lab.network.peer(FIRST)[fault]();
      await eventually(() => expect(peerState(FIRST).state).to.equal('unreachable'));
      await transaction.submit();
      expect(sentTo(id)).to.eql([SECOND]);
    });

    it(`passes over a seed after its ${fault} when a private write is a client's first call`, async () => {
      const { transaction, id } = await (await lab.ready()).endorse(PRIVATE_WRITE);
      lab.network.peer(FIRST)[fault]();
      const { gateway } = lab.open({ seeds: [FIRST, SECOND] });
      await gateway.newTransaction(transaction.getBytes()).submit();
      expect(sentTo(id)).to.eql([SECOND]);
    });
  }

  for (const [code, details, peers] of [
    [status.UNIMPLEMENTED, 'unknown service gateway.Gateway', [FIRST, SECOND]],
    [status.FAILED_PRECONDITION, 'failed to get config for channel [lab]', [FIRST, SECOND]],
    [status.UNKNOWN, 'too many requests for /gateway.Gateway, exceeding concurrency limit (500)', [FIRST, SECOND]],
    [status.UNAVAILABLE, 'no orderers could successfully process transaction', [FIRST]],
    [status.INTERNAL, 'Received RST_STREAM with code 2', [FIRST]],
  ] as const) {
    it(`${peers.length > 1 ? 'sends' : 'does not send'} a private write on after "${details}"`, async () => {
      const { transaction, id } = await (await lab.ready()).endorse(PRIVATE_WRITE);
      lab.network.behave({ refusesGateway: { methods: ['Submit'], code, details } }, FIRST);
      const [{ status: end }] = await Promise.allSettled([transaction.submit()]);
      expect([sentTo(id), end]).to.eql([peers, peers.length > 1 ? 'fulfilled' : 'rejected']);
    });
  }

  const AT_LIMIT = { gatewayLimit: 0 };
  for (const call of ['majority put key 1', PRIVATE_WRITE]) {
    it(`refuses "${call}" at once when the seed is at its limit and the sibling is frozen`, async () => {
      const { endorse, peerState } = await lab.ready();
      const { transaction, id } = await endorse(call);
      lab.network.peer(SECOND).freeze();
      await eventually(() => expect(peerState(SECOND).state).to.equal('unreachable'));
      lab.network.behave(AT_LIMIT, FIRST);
      expect((await failureOf(transaction.submit())).message).to.contain('exceeding concurrency limit');
      expect(sentTo(id)).to.eql([FIRST]);
    });

    it(`does not call "${call}" refused when the sibling had it in hand`, async () => {
      const { transaction } = await (await lab.ready()).endorse(call);
      lab.network.behave(AT_LIMIT, FIRST);
      lab.network.peer(SECOND).freeze();
      lab.clock.schedule(() => lab.network.peer(SECOND).kill(), 5000);
      expect((await failureOf(transaction.submit())).code).to.be.oneOf([status.UNAVAILABLE, status.CANCELLED]);
    });

    it(`sends "${call}" as a first call through an ingress that swallows pings`, async () => {
      const { transaction, id } = await (await lab.ready()).endorse(call);
      lab.network.behave({ pings: 'ignored' });
      await lab.open().gateway.newTransaction(transaction.getBytes()).submit();
      expect(sentTo(id)).to.eql([FIRST]);
    });
  }

  it('sends a plain transaction again on a new connection when the old one carries nothing', async () => {
    const { transaction } = await (await lab.ready()).endorse('majority put key 1');
    lab.network.peers.forEach((peer) => peer.forgetConnections());
    expect((await (await transaction.submit()).getStatus()).successful).to.equal(true);
  });

  it('takes no transaction that it cannot read for a plain one', async () => {
    await (await lab.ready()).commit('majority put key 1');
    const [{ request }] = lab.network.carrying('key', 'Submit');
    expect([hasOnlyPlainWrites(request), hasOnlyPlainWrites(request.subarray(0, 900))]).to.eql([true, false]);
    fc.assert(
      fc.property(fc.uint8Array(), (bytes) => !hasOnlyPlainWrites(bytes)),
      { seed: 1 },
    );
  });

  it('refuses a resend option that is no boolean', () => {
    expect(() => lab.open({ resend: 'false' as never })).to.throw('resend must be true or false, not "false"');
  });
});
