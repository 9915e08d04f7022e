import { status } from '@grpc/grpc-js';
import { gateway as protos } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import { Places } from '../../../lib/fabric/client/places';
import { commitStatusRequest, SUBMIT } from '../../../lib/fabric/wire/gatewayRequest';
import { rawCall } from '../../support/rawCall';
import { distinct, eventually, failureOf, gate, times, useLab } from '../support/lab';
import { useProxy } from './support';

describe('the proxy, with several users', () => {
  const lab = useLab({ tls: false });
  const start = useProxy(lab);
  const askedFor = (id: string) => distinct(lab.network.carrying(id, 'ProcessProposal').map(({ mspId }) => mspId));

  for (const [whose, mspId, most] of [
    ['a user', 'Org1MSP', 4],
    ['strangers', 'Org2MSP', 8],
  ] as const) {
    it(`keeps places free while ${whose} would take them all`, async () => {
      lab.network.hasGateway = true;
      const { application } = await start({ maxInFlight: 8, timeoutMs: 2 ** 31 - 1 });
      const [greedy, modest] = [application(lab.network.user(mspId)), application()];
      const { until, open } = gate();
      lab.network.behave({ until });
      const refused: number[] = [];
      const calls = Array.from({ length: 12 }, () =>
        greedy.endorse('majority noop').catch(({ code }) => refused.push(code)),
      );
      await eventually(() => expect(refused).to.eql(Array(12 - most).fill(status.RESOURCE_EXHAUSTED)));
      await eventually(() =>
        expect(distinct(lab.network.executions.map((each) => each.transactionId))).to.have.length(most),
      );
      lab.network.behave({});
      await modest.endorse('majority noop');
      open();
      await Promise.all(calls);
      await greedy.endorse('majority noop');
    });
  }

  it('counts the calls that a user has given up until the peers have run them', async () => {
    const { proxy, application } = await start({ maxInFlight: 4, timeoutMs: 2 ** 31 - 1 });
    const [hasty, other] = [application(), application()];
    const ends: (number | undefined)[] = [];
    proxy.client.events$.subscribe((event) => event.type === 'completed' && ends.push(event.error?.code));
    const { until, open } = gate();
    lab.network.behave({ until });
    await times(2, async (index) => {
      const cancel = gate();
      const interceptor = (options, next) => {
        const call = next(options);
        void cancel.until.then(() => call.cancelWithStatus(status.CANCELLED, 'given up'));
        return call;
      };
      const proposal = hasty.propose('majority noop');
      const failed = failureOf(proposal.endorse({ interceptors: [interceptor] }));
      await eventually(() => expect(askedFor(proposal.getTransactionId())).to.not.be.empty);
      cancel.open();
      await failed;
      await eventually(() => expect(ends).to.have.length(index + 1));
    });
    expect((await failureOf(hasty.endorse('majority noop'))).message).to.contain('of which this user holds 2');
    lab.network.behave({});
    await other.endorse('majority noop');
    open();
    await eventually(() => hasty.endorse('majority noop'));
  });

  it("does not ask, for one user's call, the peers that another's needed", async () => {
    lab.network.define('inbox', {
      policy: "OR('Org1MSP.peer')",
      collections: {
        theirs: { members: ['Org1MSP', 'Org3MSP'], policy: "OR('Org3MSP.peer')" },
        own: { members: ['Org1MSP'] },
      },
    });
    const { application } = await start({ strategy: 'rnd-1' });
    const [first, second] = [application(), application()];
    expect((await first.endorse('inbox putPrivateArg theirs key 1')).organizations).to.eql(['Org3MSP']);
    expect(askedFor((await second.endorse('inbox putPrivateArg own key 1')).id)).to.eql(['Org1MSP']);
    expect(askedFor((await first.endorse('inbox putPrivateArg own key 1')).id)).to.eql(['Org1MSP', 'Org3MSP']);
  });

  it("does not send one user's calls to the Gateway because another's result was large", async () => {
    lab.network.hasGateway = true;
    const { application, proxy } = await start();
    const [first, second] = [application(), application()];
    const reasons: unknown[] = [];
    proxy.client.events$.subscribe((event) => event.type === 'completed' && reasons.push(event.handedOver?.reason));
    await first.evaluate(`majority big ${(4 << 20) + 10_000}`);
    await second.evaluate('majority big 1');
    await first.evaluate('majority big 1');
    expect(reasons).to.eql([undefined, undefined, 'too-large']);
  });

  it("sends a lost transaction again although others have named its id, also on a copy of its owner's", async () => {
    const { grpc, application } = await start();
    const users = [lab.network.user(), lab.network.user()];
    const [owner, other] = users.map(application);
    const earlier = (await owner.commit('majority put earlier 1')).transaction;
    let copies = 0;
    lab.network.behave({ ordering: () => (copies++ === 0 ? { commitMs: Infinity } : {}) });
    const { transaction, id } = await owner.endorse('majority put key 1');
    const submitted = await transaction.submit();

    const envelope = protos.PreparedTransaction.deserializeBinary(earlier.getBytes()).getEnvelope()!;
    const request = new protos.SubmitRequest()
      .setChannelId('lab')
      .setTransactionId(id)
      .setPreparedTransaction(envelope);
    expect(await rawCall(grpc, SUBMIT, request.serializeBinary())).to.eql(Buffer.alloc(0));
    const watched = other.gateway.newCommit(commitStatusRequest(users[1].identity, 'lab', id)).getStatus();
    await eventually(() => expect(lab.network.carrying(id, 'CommitStatus')).to.not.be.empty);
    expect(copies).to.equal(2);

    expect([(await submitted.getStatus()).successful, (await watched).successful]).to.eql([true, true]);
  });

  it('asks one gateway peer for the status of a transaction that it has not seen', async () => {
    const user = lab.network.user();
    const { gateway, evaluate } = (await start()).application(user);
    await evaluate('majority noop');
    void failureOf(gateway.newCommit(commitStatusRequest(user.identity, 'lab', 'unheard')).getStatus());
    await eventually(() => expect(lab.network.carrying('unheard')).to.not.be.empty);
    await lab.clock.sleep(10_000);
    expect(lab.network.carrying('unheard')).to.have.length(1);
  });

  it("keeps its plans when a user's own choice of organisations fails", async () => {
    const { endorse } = (await start()).application();
    const { transaction } = await endorse('majority put key 1', { endorsingOrganizations: ['Org1MSP'] });
    await endorse('majority put key 1');
    const queries = lab.network.carrying('QueryChaincodeDefinition').length;
    expect((await (await transaction.submit()).getStatus()).successful).to.equal(false);
    await endorse('majority put key 1');
    expect(lab.network.carrying('QueryChaincodeDefinition')).to.have.length(queries);
  });

  it("never sends a caller's request for a status again once it is answered, nor one of its own", async () => {
    lab.network.refused.add('GetChainInfo');
    const { commit, evaluate } = (await start()).application();
    await commit('majority put key 1');
    await lab.clock.sleep(5000);
    await evaluate('majority get key', { endorsingOrganizations: ['Org2MSP'] });
    expect(lab.network.calls.filter(({ method }) => method === 'CommitStatus')).to.have.length(1);
  });

  for (const tellsHeights of [true, false]) {
    it(`lets a user read a write although the seed commits late, and ${tellsHeights ? 'tells' : 'hides'} its height`, async () => {
      if (!tellsHeights) lab.network.refused.add('GetChainInfo');
      const { commit, evaluate } = (await start()).application();
      await commit('majority put key old');
      lab.network.peer('peer0.org1').lag();
      lab.clock.schedule(() => void lab.network.heal(), 2500);
      await commit('majority put key new');
      expect(await evaluate('majority get key')).to.equal('new');
    });
  }
});

describe('Places', () => {
  const takeAll = (places: Places, userId?: string) => {
    const taken = [];
    for (let place; (place = places.take(userId));) taken.push(place);
    return taken;
  };

  it('gives all of them to a client that does not tell users apart, and frees one at once', () => {
    const places = new Places(10);
    const [first, ...rest] = takeAll(places);
    first.running(2);
    first.leave(true);
    expect([rest.length, takeAll(places).length]).to.eql([9, 1]);
  });

  it('gives each further user half of what is left', () => {
    const places = new Places(1000);
    expect(['a', 'b', 'c', 'a'].map((user) => takeAll(places, user).length)).to.eql([500, 250, 125, 0]);
  });

  it("does not hold a place for a finished call's spares", () => {
    const places = new Places(2);
    const [place] = takeAll(places, 'a');
    place.running(3);
    place.running(-2);
    place.leave(false);
    expect(takeAll(places, 'a')).to.have.length(1);
    place.running(-1);
    expect(takeAll(places, 'a')).to.have.length(0);
  });
});
