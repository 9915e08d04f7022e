import { connect, type Contract } from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import { credentialsOf, stockClient } from './credentials';
import { listedBy } from './deploy';
import { network } from './hooks';
import { heightOf, queryPeer } from './ledger';

describe('the test network', () => {
  let contract: Contract;
  let close: () => void;

  before(() => {
    const peer = network.peer('peer0.org1');
    const client = stockClient(peer);
    contract = connect({ client, ...credentialsOf(peer.organization) })
      .getNetwork('lab')
      .getContract('majority');
    close = () => client.close();
  });

  after(() => close());

  it('notes the executions of a transaction', async () => {
    const transaction = await contract
      .newProposal('noop', { endorsingOrganizations: ['Org1MSP', 'Org3MSP'] })
      .endorse();
    const executions = network.executions(transaction.getTransactionId());
    expect(executions.map(({ mspId }) => mspId)).to.deep.equal(['Org1MSP', 'Org3MSP']);
  });

  it('rejects in an ERROR message, which the peer words as a failure of its own', async () => {
    const failure = await queryPeer(network.peer('peer0.org1'), 'majority', ['throw', 'no']).catch(String);
    expect(failure).to.match(/error in simulation: transaction returned with failure: no$/);
  });

  it('reads another channel', async () => {
    const annex = await queryPeer(network.peer('peer0.org1'), 'majority', ['call', 'majority/annex', 'big', '3']);
    expect(String(annex)).to.equal('xxx');
  });

  it('brings a crashed chaincode back', async () => {
    const peer = network.peer('peer1.org2');
    expect(await queryPeer(peer, 'majority', ['crash']).catch(String)).to.match(/chaincode stream terminated/);
    await network.heal();
    expect(String(await queryPeer(peer, 'majority', ['big', '1']))).to.equal('x');
  });

  it('holds blocks back from a lagging peer until it is healed', async () => {
    const lagging = network.peer('peer1.org3');
    network.lag(lagging.name);
    await contract.submitTransaction('put', 'held', 'back');
    expect(await heightOf(lagging)).to.equal((await heightOf(network.peer('peer0.org1'))) - 1);

    await network.heal();
    expect(String(await queryPeer(lagging, 'majority', ['get', 'held']))).to.equal('back');
  });

  it('brings a killed peer back', async () => {
    await network.kill('peer1.org2');
    await contract.submitTransaction('put', 'missed', 'caught up');
    await network.heal();
    expect(String(await queryPeer(network.peer('peer1.org2'), 'majority', ['get', 'missed']))).to.equal('caught up');
  });

  it('is not healed until a peer that a test has restarted knows the others again, on every channel', async () => {
    await network.restart('peer0.org1');
    await network.heal();
    for (const channel of ['annex', 'lab']) {
      expect(await listedBy(network.peer('peer0.org1'), channel), channel).to.have.length(network.peers.length);
    }
  });
});
