import { inspect } from 'node:util';
import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { type ClientOptions, createClient } from '../../../lib/fabric';
import { eventually, failureOf, useLab } from '../support/lab';

describe('the Fabric client, finding and trusting peers', () => {
  const lab = useLab();

  it('takes up peers and chaincodes that appear later', async () => {
    const late = lab.network.peer('peer1.org1');
    late.listed = false;
    const { commit, client } = await lab.ready({ discoveryIntervalMs: 50 });
    expect(client.snapshot()).to.have.length(5);
    late.listed = true;
    lab.network.define('newcomer', { policy: "AND('Org1MSP.peer', 'Org1MSP.peer')" });
    expect((await eventually(() => commit('newcomer noop'))).endorsers).to.include(late.name);
  });

  it('uses a seed peer that discovery does not list, and passes over a malformed address', async () => {
    ['peer0.org1', 'peer1.org1'].forEach((name) => (lab.network.peer(name).listed = false));
    lab.network.peer('peer0.org2').advertisedAs = 'not an address';
    const { commit } = lab.open({ peers: [{ ...lab.network.seed(), mspId: undefined }] });
    expect((await commit('all noop')).endorsers).to.include.members(['peer0.org1', 'peer1.org2']);
  });

  it('dials advertised peers where the address map says, under their advertised names', async () => {
    for (const peer of lab.network.peers) peer.advertisedAs = peer.address.replace('127.0.0.1', peer.hostname);
    const { commit, client } = await lab.ready({ addressMap: { '*': '127.0.0.1' } });
    await commit('all noop');
    expect(client.snapshot().map(({ name }) => name)).to.eql(lab.network.peers.map(({ advertised }) => advertised));
  });

  it('dials them where a profile says', async () => {
    const routes = new Map(
      lab.network.peers.map(({ address, hostname }) => [`${hostname}:7051`, { address, serverNameOverride: hostname }]),
    );
    for (const peer of lab.network.peers) peer.advertisedAs = `${peer.hostname}:7051`;
    const seed = lab.network.seed();
    const peers = [{ ...seed, name: 'home', tls: true, tlsRootCert: Buffer.from(seed.tlsRootCert!), grpcOptions: {} }];
    const { commit, peerState } = lab.open({
      peers: undefined,
      profile: { peers, channels: [], mapAddress: (address) => routes.get(address) },
    });
    await commit('all noop');
    expect(peerState('peer0.org1').name).to.equal('home');
  });

  it('leaves out a discovered peer that a profile ignores', async () => {
    const ignores = (address) => address === lab.network.peer('peer0.org2').address;
    const { client } = await lab.ready({ profile: { peers: [], channels: [], mapAddress: () => undefined, ignores } });
    expect(client.snapshot().filter(({ mspId }) => mspId === 'Org2MSP')).to.have.length(1);
  });

  it('needs neither discovery nor a signer, given the peers and the policy', async () => {
    const listed = ['peer0.org1', 'peer1.org3'];
    const policies = { 'lab/majority': "AND('Org1MSP.peer', 'Org3MSP.peer')" };
    const { commit, evaluate } = lab.open({ seeds: listed, discovery: false, signer: undefined, policies });
    expect((await commit('majority put key 1')).endorsers).to.eql(listed);
    expect(await evaluate('majority get key', { endorsingOrganizations: ['Org3MSP'] })).to.equal('1');
    expect((await failureOf(commit('all noop'))).message).to.contain('discovery is off: give it in policies');
    expect(lab.network.carrying('lab', 'Discover')).to.eql([]);
  });

  it("counts a majority among the channel's organisations, not among the peers listed", async () => {
    const { endorse } = lab.open({ discovery: false, policy: 'MAJORITY Endorsement' });
    expect((await failureOf(endorse('majority noop'))).code).to.equal(status.FAILED_PRECONDITION);
  });

  it('does not trust a peer under the wrong name or the wrong roots', async () => {
    const { serverNameOverride, tlsRootCert } = lab.network.seed('peer0.org2');
    for (const wrong of [{ serverNameOverride }, { tlsRootCert }]) {
      const { endorse } = lab.open({ peers: [{ ...lab.network.seed(), ...wrong }] });
      expect((await failureOf(endorse('majority noop'))).code).to.equal(status.UNAVAILABLE);
    }
    expect(lab.network.calls).to.eql([]);
  });

  it("does not send to one organisation's peer what was meant for another's", async () => {
    const addressMap = ({ mspId }) => (mspId === 'Org3MSP' ? lab.network.peer('peer0.org2').address : undefined);
    const proposal = lab.open({ addressMap }).propose('majority noop', { endorsingOrganizations: ['Org3MSP'] });
    await failureOf(proposal.endorse());
    expect(lab.network.carrying(proposal.getTransactionId(), 'ProcessProposal')).to.eql([]);
  });

  it('refuses malformed options at once, naming the cause and quoting no key', () => {
    const { identity, signer, cert, key } = lab.network.user();
    const otherKey = lab.network.user().key;
    const { address } = lab.network.seed();
    const cases: [Partial<ClientOptions>, RegExp][] = [
      [{ peers: [] }, /at least one peer/],
      [{ peers: [{ address: 'localhost' }] }, /must be host:port/],
      [{ peers: [{ address, tlsRootCert: key }] }, /tlsRootCert of/],
      [{ peers: [{ address }], discovery: false }, /needs an mspId/],
      [{ identity: { mspId: '', credentials: identity.credentials } }, /identity must have an mspId/],
      [{ signer: undefined }, /a signer is needed/],
      [{ tlsClientKey: key }, /needs both/],
      [{ tlsClientCert: cert, tlsClientKey: otherKey }, /does not go with/],
      [{ tlsClientCert: key, tlsClientKey: cert }, /tlsClientCert/],
      [{ addressMap: { '*': 'a b' } }, /addressMap must give/],
      [{ policy: 'AND(' }, /./],
      [{ strategy: 'quickest' }, /Unknown strategy/],
      [{ home: 'away' as never }, /home must be one of/],
      [{ exclude: 'Org2MSP' as never }, /exclude must be a list/],
      [{ timeoutMs: NaN }, /timeoutMs must be/],
      [{ maxInFlight: 0 }, /maxInFlight must be/],
    ];
    for (const [options, message] of cases) {
      const create = () => createClient({ identity, signer, peers: [{ address }], ...options });
      expect(create, message.source)
        .to.throw(message)
        .that.satisfies((error) => [key, otherKey].every((pem) => !inspect(error).includes(pem.split('\n')[2])));
    }
  });
});

describe('the Fabric client, with peers that require mutual TLS', () => {
  const lab = useLab({ tls: 'mutual' });

  it('presents its certificate', async () => {
    const { cert, key } = lab.network.user();
    await lab.open({ tlsClientCert: cert, tlsClientKey: key }).commit('all noop');
    expect((await failureOf(lab.open().endorse('all noop'))).code).to.equal(status.UNAVAILABLE);
  });
});
