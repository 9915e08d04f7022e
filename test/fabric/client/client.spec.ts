import { connectivityState, status } from '@grpc/grpc-js';
import { EndorseError, GatewayError } from '@hyperledger/fabric-gateway';
import { common } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import { firstValueFrom, ignoreElements, lastValueFrom, map, of, take } from 'rxjs';
import { all, endorse as endorseOperator, type Strategy } from '../../../lib';
import { prepareTransaction, signProposal } from '../../../lib/fabric';
import { distinct, eventually, failureOf, gate, times, useLab } from '../support/lab';

describe('the Fabric client', () => {
  const lab = useLab();

  it('submits, evaluates and delivers chaincode events', async () => {
    const { gateway, contract } = lab.open();
    const startBlock = BigInt(lab.network.ledger.blocks.length);
    const events = await gateway.getNetwork('lab').getChaincodeEvents('majority', { startBlock });
    await contract().submitTransaction('event', 'shipped', 'parcel');
    await contract().submitTransaction('put', 'key', 'value');
    expect(String(Buffer.from(await contract().evaluateTransaction('get', 'key')))).to.equal('value');
    expect((await events[Symbol.asyncIterator]().next()).value).to.include({
      eventName: 'shipped',
      blockNumber: startBlock,
    });
  });

  it('takes one endorsement from each organisation named, whatever the policy', async () => {
    const { endorse } = await lab.ready({ strategy: 'all' });
    for (const endorsingOrganizations of [['Org3MSP'], ['Org1MSP', 'Org2MSP', 'Org3MSP']]) {
      const { id, organizations } = await endorse('majority noop', { endorsingOrganizations });
      expect([organizations, lab.recipientsOf(id)]).to.eql([endorsingOrganizations, endorsingOrganizations]);
    }
  });

  it("evaluates in the caller's organisation while it can", async () => {
    const { propose } = await lab.ready({ strategy: 'all', seeds: ['peer0.org2'] });
    const ranIn = async () => {
      const proposal = propose('all noop');
      await proposal.evaluate();
      return lab.recipientsOf(proposal.getTransactionId());
    };
    lab.fastest('peer0.org1');
    expect(await ranIn()).to.eql(['Org2MSP']);
    ['peer0.org2', 'peer1.org2'].forEach((name) => lab.network.peer(name).kill());
    expect(await ranIn()).to.be.deep.oneOf([['Org1MSP'], ['Org3MSP']]);
  });

  it("evaluates system chaincodes, and leaves their transactions' endorsers to a gateway peer", async () => {
    const { propose } = lab.open();
    const info = common.BlockchainInfo.deserializeBinary(await propose('qscc GetChainInfo lab').evaluate());
    expect(info.getHeight()).to.equal(lab.network.ledger.blocks.length);
    const refusal = { methods: ['Endorse'], code: status.ABORTED, details: 'failed to endorse transaction' };
    lab.network.behave({ refusesGateway: refusal });
    await failureOf(propose('_lifecycle CommitChaincodeDefinition').endorse());
    expect(lab.network.carrying('CommitChaincodeDefinition').map(({ method }) => method)).to.eql(['Endorse']);
  });

  it("returns a result beyond gRPC's usual limit", async () => {
    expect(await lab.open({ strategy: 'rnd-1' }).evaluate('majority big 2500000')).to.have.length(2_500_000);
  });

  it("fails with the stock client's classes and codes", async () => {
    const { propose, contract } = lab.open();
    const elsewhere = contract('majority', 'nowhere').newProposal('noop');
    const unknown = propose('majority noop', { endorsingOrganizations: ['Org9MSP'] });
    for (const [proposal, endorsing, evaluating, options] of [
      [propose('majority fail'), status.ABORTED, status.UNKNOWN],
      [propose('nothing noop'), status.FAILED_PRECONDITION, status.FAILED_PRECONDITION],
      [elsewhere, status.FAILED_PRECONDITION, status.UNAVAILABLE],
      [unknown, status.UNAVAILABLE, status.FAILED_PRECONDITION],
      [contract('majority', '').newProposal('noop'), status.INVALID_ARGUMENT, status.INVALID_ARGUMENT],
      [propose('majority noop'), status.DEADLINE_EXCEEDED, status.DEADLINE_EXCEEDED, { deadline: new Date(0) }],
    ] as const) {
      expect(await failureOf(proposal.endorse(options)))
        .to.be.instanceOf(EndorseError)
        .and.include({ code: endorsing });
      expect(await failureOf(proposal.evaluate(options)))
        .to.be.instanceOf(GatewayError)
        .and.include({ code: evaluating });
    }
  });

  it('tells what happens, and what it knows of each peer', async () => {
    const { commit, endorse, events, client, peerState } = await lab.ready({ strategy: 'rnd-1' });
    lab.network.behave({ delayMs: 7 });
    const { id } = await commit('overlap put key 1');
    expect(events.map(({ type }) => type)).to.eql(['selected', 'replied', 'replied', 'completed']);
    const label = { operation: 'endorse', channel: 'lab', chaincode: 'overlap', transactionId: id };
    expect(events[3]).to.deep.include({ ...label, ok: true, asked: 2, endorsers: client.endorsersOf(id) });
    const height = lab.network.ledger.blocks.length;
    expect(peerState('peer0.org1')).to.include({
      mspId: 'Org1MSP',
      share: 0.5,
      asked: 1,
      failed: 0,
      pending: 0,
      height,
    });
    expect(peerState('peer0.org1').latencyMs).to.equal(7);
    expect(peerState('peer0.org3')).to.include({ share: 0, asked: 0, latencyMs: undefined });

    await failureOf(endorse('nothing noop'));
    expect(events.slice(4)).to.have.length(1);
    expect(events[4]).to.nested.include({ type: 'completed', ok: false, 'error.code': status.FAILED_PRECONDITION });
    expect(structuredClone(events)).to.eql(events);
  });

  it('fails a call whose strategy throws, and serves the next', async () => {
    let broken = true;
    const strategy: Strategy = (context) => (selections$) =>
      selections$.pipe(
        map((selection) => (broken ? expect.fail('a bug') : selection)),
        all(context),
      );
    const { endorse } = lab.open({ strategy });
    expect((await failureOf(endorse('majority noop'))).message).to.contain('a bug');
    broken = false;
    await endorse('majority noop');
  });

  it('fails a call whose strategy has completed without choosing', async () => {
    const strategy: Strategy = () => (selections$) => selections$.pipe(take(1), ignoreElements());
    const error = await failureOf(lab.open({ strategy }).endorse('majority noop'));
    expect(error.message).to.contain('the strategy has stopped');
  });

  it('cancels calls and streams when it is closed', async () => {
    const { endorse, client, gateway, events } = await lab.ready();
    lab.network.behave({ until: gate().until });
    const stream = await gateway.getNetwork('lab').getChaincodeEvents('majority');
    const calls = [endorse('majority noop'), stream[Symbol.asyncIterator]().next()].map(failureOf);
    const completion = lastValueFrom(client.events$);
    await eventually(() => expect(lab.network.executions).to.not.be.empty);
    client.close();
    client.close();
    const errors = await Promise.all([...calls, failureOf(endorse('majority noop'))]);
    expect(distinct(errors.map(({ code }) => code))).to.eql([status.CANCELLED]);
    expect(events.filter(({ type }) => type === 'completed')).to.eql([await completion]);
  });

  it('lends its peers to the operators, but not for transient data', async () => {
    const { client, gateway } = await lab.ready();
    const user = lab.network.user();
    const operator = endorseOperator({ ...(await client.endorsers('lab', 'majority')), strategy: all });
    const run = async (transientData?) => {
      const args = ['call', 'all', 'put', 'key', 'value'];
      const payload = await signProposal(user, { channel: 'lab', chaincode: 'majority', args, transientData });
      return { payload, outcome: await firstValueFrom(of({ payload }).pipe(operator)) };
    };
    const { payload, outcome } = await run();
    const endorsements = outcome.ok ? outcome.endorsements.map(({ reply }) => reply.value) : [];
    const submitted = await gateway.newTransaction(prepareTransaction(payload, endorsements)).submit();
    expect((await submitted.getStatus()).successful).to.equal(true);

    expect((await run({ value: 'classified' })).outcome).to.nested.include({ 'error.reason': 'rejected' });
    expect(lab.recipientsOf('classified')).to.eql([]);
    expect((await failureOf(client.endorsers('lab', 'nothing'))).message).to.contain('has chaincode nothing');
  });

  describe('with several seed peers', () => {
    const seeds = ['peer1.org1', 'peer0.org1'];

    for (const fault of ['freeze', 'kill'] as const) {
      it(`submits and discovers through the second after a ${fault} of the first, and endorses nothing anew`, async () => {
        const { endorse } = await lab.ready({ seeds, failoverMs: 150, strategy: 'rnd-1' });
        const { transaction, id } = await endorse('majority incr key');
        const sent = lab.network.carrying(id, 'ProcessProposal').length;
        lab.network.peer(seeds[0])[fault]();
        expect((await (await transaction.submit()).getStatus()).successful).to.equal(true);
        expect(lab.network.carrying(id, 'ProcessProposal')).to.have.length(sent);
        expect((await lab.open({ seeds, failoverMs: 150 }).commit('majority incr key')).result).to.equal('2');
      });
    }

    it('waits for a frozen one although the other refuses, and then gives its word', async () => {
      lab.network.hasGateway = true;
      lab.network.peer(seeds[0]).freeze();
      const { contract } = lab.open({ seeds, failoverMs: 150 });
      lab.clock.schedule(() => void lab.network.heal(), 8000);
      const error = await failureOf(contract('majority', 'nowhere').newProposal('noop').endorse());
      expect(lab.clock.now()).to.be.at.least(8000);
      expect(error.message).to.contain('the Gateway has no channel nowhere');
    });

    it("prefers its own organisation's peers to another's seed", async () => {
      const { commit } = await lab.ready({ peers: [lab.network.seed('peer0.org2')] });
      await times(2, () => commit('majority noop'));
      expect(distinct(lab.network.calls.filter(({ method }) => method === 'Submit').map(({ mspId }) => mspId))).to.eql([
        'Org1MSP',
      ]);
    });

    for (const [when, before] of [
      ['at once', async () => {}],
      ['while it is awaited', (client) => new Promise((resolve) => client.waitForReady(Date.now() + 50, resolve))],
    ] as const) {
      it(`stops connecting to them when closed ${when}`, async () => {
        seeds.forEach((name) => lab.network.peer(name).kill());
        const { client } = lab.open({ seeds });
        await before(client);
        const channel = client.getChannel();
        const waited = new Promise((resolve) => client.waitForReady(Date.now() + 30_000, resolve));
        client.close();

        expect(String(await waited)).to.contain('closed');
        await new Promise((resolve) => setTimeout(resolve, 20));
        expect(channel.getConnectivityState(false)).to.equal(connectivityState.SHUTDOWN);
      });
    }

    it('is unavailable while all are down, says why, and recovers', async () => {
      seeds.forEach((name) => lab.network.peer(name).kill());
      const { commit, client } = lab.open({ seeds });
      const { code, details } = await failureOf(commit('majority noop'));
      expect([code, details.length]).to.eql([status.UNAVAILABLE, 2]);
      expect(details[0].message).to.contain('ECONNREFUSED');
      await lab.network.peer(seeds[1]).heal();
      expect(await new Promise((resolve) => client.waitForReady(Date.now() + 30_000, resolve))).to.equal(undefined);
      await commit('majority noop');
    });
  });
});
