import { expect } from 'chai';
import { inspectChannel, type InspectOptions } from '../../../lib/fabric';
import { onClock, useLab } from '../support/lab';
import { TestNetwork } from '../support/testNetwork';

describe('inspectChannel', () => {
  const lab = useLab();
  const inspect = (options: Partial<InspectOptions> = {}) =>
    lab.clock.until(
      inspectChannel({
        ...onClock(lab.clock),
        ...lab.network.user(),
        peers: [lab.network.seed()],
        channel: 'lab',
        ...options,
      }),
    );

  it("reports each peer's height and round trip, and that the policy can be met", async () => {
    const { peers, policy, error } = await inspect({ chaincode: 'all' });
    expect(peers.map(({ address }) => address)).to.have.members(lab.network.peers.map(({ address }) => address));
    for (const peer of peers) {
      expect(peer).to.deep.include({ reachable: true, height: 6, chaincodes: lab.network.chaincodes });
      expect(peer.roundTripMs).to.equal(0);
    }
    expect(policy).to.deep.include({ satisfiable: true, missingOrganizations: [] });
    expect([policy!.policy, error]).to.eql(["AND('Org1MSP.peer', 'Org2MSP.peer', 'Org3MSP.peer')", undefined]);
  });

  it('flags a peer that stays behind, and not one that is about to commit', async () => {
    ['peer1.org1', 'peer1.org2'].forEach((name) => lab.network.peer(name).lag());
    ['a', 'b'].forEach((event) => lab.network.ledger.announce('majority', event));
    lab.clock.schedule(() => void lab.network.peer('peer1.org1').heal(), 300);
    const behind = (await inspect()).peers.filter((peer) => 'blocksBehind' in peer);
    expect(behind.map(({ address, blocksBehind }) => [address, blocksBehind])).to.eql([
      [lab.network.peer('peer1.org2').address, 2],
    ]);
  });

  it('says why peers cannot be reached, and whom the policy then lacks', async () => {
    lab.network.peer('peer0.org3').kill();
    lab.network.peer('peer1.org3').freeze();
    const { peers, policy } = await inspect({ chaincode: 'all', timeoutMs: 1500 });
    const errorOf = (name: string) => peers.find(({ address }) => address === lab.network.peer(name).address)!.error;
    expect(errorOf('peer0.org3')).to.contain('ECONNREFUSED').and.not.contain('Resolution note');
    expect(errorOf('peer1.org3')).to.equal('no answer within 1500 ms');
    expect(policy).to.deep.include({ satisfiable: false, missingOrganizations: ['Org3MSP'] });
  });

  it('reports a dead seed that discovery has forgotten', async () => {
    const forgotten = await TestNetwork.start({ organizations: 1, peersPerOrganization: 1, chaincodes: {} });
    const dead = forgotten.seed();
    forgotten.close();
    const { peers } = await inspect({ peers: [lab.network.seed(), dead] });
    expect(peers).to.have.length(lab.network.peers.length + 1);
    expect(peers.at(-1)).to.include({ address: dead.address, mspId: 'Org1MSP', reachable: false });
  });

  it('counts a peer that refuses to tell its height as reachable', async () => {
    lab.network.refused.add('GetChainInfo');
    const [peer] = (await inspect()).peers;
    expect(peer).to.include({ reachable: true }).and.not.have.property('height');
    expect(peer.error).to.contain('access denied');
  });

  it('reports an unknown chaincode or channel, and does not throw', async () => {
    expect((await inspect({ chaincode: 'nothing' })).policy).to.include({
      satisfiable: false,
      error: 'no peer has chaincode nothing',
    });
    const { error, peers } = await inspect({ channel: 'nowhere' });
    expect(error).to.contain('discovery failed for channel nowhere: access denied');
    expect(peers).to.have.length(1).and.have.nested.property('0.error', "channel 'nowhere' not found");
  });
});
