import { status } from '@grpc/grpc-js';
import { connect, type CloseableAsyncIterable } from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import { credentialsOf } from '../../network/credentials';
import { eventually } from '../../network/eventually';
import { network } from '../../network/hooks';
import { levelled, queryPeer } from '../../network/ledger';
import { useSessions } from './support/sessions';
import {
  commit,
  distinct,
  endorse,
  endorsersIn,
  failureOf,
  fastest,
  newKey,
  text,
  times,
} from './support/transactions';

async function firstOf<T>(events: CloseableAsyncIterable<T>): Promise<T> {
  try {
    return (await events[Symbol.asyncIterator]().next()).value;
  } finally {
    events.close();
  }
}

describe('in place of the stock gRPC client', () => {
  const { ours, stock } = useSessions();

  it('submits, reports the commit status and evaluates', async () => {
    const [key, contract] = [newKey(), ours().contract()];
    const submitted = await contract.submitAsync('put', { arguments: [key, 'value'] });
    const commitStatus = await submitted.getStatus();
    const height = await levelled(network.peers);
    const transactionId = submitted.getTransactionId();
    expect(commitStatus).to.deep.equal({ blockNumber: BigInt(height - 1), code: 0, successful: true, transactionId });
    expect(text(submitted.getResult())).to.equal('value');
    expect(text(await contract.evaluateTransaction('get', key))).to.equal('value');
    expect(String(await queryPeer(network.peer('peer1.org3'), 'majority', ['get', key]))).to.equal('value');
  });

  it('delivers chaincode events and the three kinds of block event', async () => {
    const { gateway, contract } = ours();
    const lab = gateway.getNetwork('lab');
    const live = await lab.getChaincodeEvents('majority', { startBlock: BigInt(await levelled(network.peers)) });
    const { id } = await commit(contract(), ['event', 'shipped', 'parcel']);
    const event = await firstOf(live);
    expect([event.transactionId, event.eventName, text(event.payload)]).to.deep.equal([id, 'shipped', 'parcel']);

    const from = { startBlock: event.blockNumber };
    const block = await firstOf(await lab.getBlockEvents(from));
    const filtered = await firstOf(await lab.getFilteredBlockEvents(from));
    const withPrivateData = await firstOf(await lab.getBlockAndPrivateDataEvents(from));
    expect(block.getHeader()!.getNumber()).to.equal(Number(event.blockNumber));
    expect(filtered.getFilteredTransactionsList().map((each) => each.getTxid())).to.deep.equal([id]);
    expect(withPrivateData.getBlock()!.getHeader()!.getNumber()).to.equal(Number(event.blockNumber));
  });

  it('carries a transaction that another identity signs offline', async () => {
    const { identity, signer } = credentialsOf(network.organizations[1]);
    const gateway = connect({ client: ours().client, identity });
    const signed = async (message: { getBytes(): Uint8Array; getDigest(): Uint8Array }) =>
      [message.getBytes(), await signer(message.getDigest())] as const;

    const contract = gateway.getNetwork('lab').getContract('majority');
    const proposal = contract.newProposal('put', { arguments: [newKey(), 'offline'] });
    const transaction = await gateway.newSignedProposal(...(await signed(proposal))).endorse();
    const submitted = await gateway.newSignedTransaction(...(await signed(transaction))).submit();
    expect((await gateway.newSignedCommit(...(await signed(submitted))).getStatus()).successful).to.equal(true);
  });

  it('keeps to endorsingOrganizations, even where they are more or fewer than the policy needs', async () => {
    const contract = ours().contract();
    for (const endorsingOrganizations of [['Org3MSP'], ['Org2MSP', 'Org3MSP'], ['Org1MSP', 'Org2MSP', 'Org3MSP']]) {
      const transaction = await endorse(contract, ['noop'], { endorsingOrganizations });
      const ran = network.executions(transaction.getTransactionId()).map(({ mspId }) => mspId);
      expect(endorsersIn(transaction)).to.have.length(endorsingOrganizations.length);
      expect(distinct(ran)).to.deep.equal(endorsingOrganizations);
    }
  });

  it("evaluates in the caller's organisation, or in the one named", async () => {
    fastest('peer0.org1', 'peer0.org3');
    const contract = ours({ seeds: ['peer0.org2'] }).contract();
    const ranIn = async (endorsingOrganizations?: string[]) => {
      const proposal = contract.newProposal('noop', { endorsingOrganizations });
      await proposal.evaluate();
      return network.executions(proposal.getTransactionId()).map(({ mspId }) => mspId);
    };
    expect(distinct((await times(5, () => ranIn())).flat())).to.deep.equal(['Org2MSP']);
    expect(distinct(await ranIn(['Org3MSP']))).to.deep.equal(['Org3MSP']);
  });

  it("evaluates elsewhere when the caller's organisation cannot, unless the chaincode has collections", async () => {
    const { contract } = ours();
    await Promise.all(['cc.peer0.org1', 'cc.peer1.org1'].map((name) => network.kill(name)));
    expect(text(await contract('all').evaluateTransaction('big', '3'))).to.equal('xxx');
    const { details } = await failureOf(contract('majority').evaluateTransaction('big', '3'));
    expect(distinct(details.map(({ mspId }) => mspId))).to.deep.equal(['Org1MSP']);
  });

  it('evaluates system chaincodes', async () => {
    await levelled(network.peers);
    const [mine, theirs] = [ours(), stock()].map(({ contract }) =>
      contract('qscc').evaluateTransaction('GetChainInfo', 'lab'),
    );
    expect(Buffer.from(await mine)).to.deep.equal(Buffer.from(await theirs));
  });

  it('serves several channels and chaincodes at once, each by its own policy', async () => {
    const [key, { contract, client }] = [newKey(), ours()];
    fastest('peer0.org1', 'peer0.org2');
    const [, all, annex] = await Promise.all([
      commit(contract('majority'), ['put', key, 'lab']),
      commit(contract('all'), ['put', key, 'all']),
      commit(contract('majority', 'annex'), ['put', key, 'annex']),
    ]);
    expect(all.organizations).to.have.length(3);
    expect(annex.organizations).to.deep.equal(['Org2MSP', 'Org3MSP']);
    expect(text(await contract('majority').evaluateTransaction('get', key))).to.equal('lab');
    expect(text(await contract('majority', 'annex').evaluateTransaction('get', key))).to.equal('annex');
    expect(distinct(client.snapshot().map(({ channel }) => channel))).to.deep.equal(['annex', 'lab']);
  });

  it("returns a result beyond gRPC's usual limit of 4 MiB", async () => {
    const [contract, bytes] = [ours().contract(), 6 << 20];
    expect(await contract.evaluateTransaction('big', String(bytes))).to.have.length(bytes);
    expect(await contract.submitTransaction('big', String(bytes))).to.have.length(bytes);
  });

  it('tells what it did, in step with the envelope and the ledger', async () => {
    const { contract, client, events } = ours();
    const { id, endorsers } = await commit(contract(), ['put', newKey(), '1']);
    const addresses = endorsers.map((name) => network.peer(name).address);
    const completed = events.filter((event) => event.type === 'completed');
    expect(completed.map((event) => event.endorsers.map(({ address }) => address))).to.deep.equal([addresses]);
    expect(client.endorsersOf(id)!.map(({ address }) => address)).to.deep.equal(addresses);
    expect(client.snapshot().map(({ address }) => address)).to.have.members(
      network.peers.map(({ address }) => address),
    );
    expect(Math.max(...client.snapshot().map(({ height = 0 }) => height))).to.equal(await levelled(network.peers));
  });

  it('fails calls in flight when it is closed', async () => {
    const { contract, client } = ours();
    await endorse(contract(), ['noop']);
    network.behave({ held: true });
    const proposal = contract().newProposal('noop');
    const failure = failureOf(proposal.endorse());
    await eventually('it to run', () => expect(network.executions(proposal.getTransactionId())).to.not.be.empty);
    client.close();
    expect((await failure).code).to.equal(status.CANCELLED);
  });
});
