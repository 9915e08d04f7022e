import fs from 'node:fs';
import path from 'node:path';
import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { readProfile } from '../../../lib/fabric';
import { seedOf } from '../../network/credentials';
import { save } from '../../network/files';
import { network } from '../../network/hooks';
import { useSessions } from './support/sessions';
import { commit, distinct, endorse, failureOf, newKey } from './support/transactions';

describe('finding and trusting peers', () => {
  const { ours, tapped } = useSessions();
  const put = () => ['put', newKey(), '1'];
  const profileWith = (extra: object) => {
    const usual = JSON.parse(fs.readFileSync(network.profile(), 'utf8'));
    return readProfile(save(path.join(network.dir, 'changed-profile.json'), { ...usual, ...extra }));
  };

  it("reaches every organisation from one organisation's profile", async () => {
    const { contract, client } = ours({ peers: undefined, profile: await readProfile(network.profile()) });
    await commit(contract('all'), put());
    expect(client.snapshot()).to.have.length(network.peers.length);
  });

  it('uses a static list and policy, and no discovery, when that is off', async () => {
    const listed = ['peer0.org1', 'peer1.org3'];
    const { tap } = await tapped();
    const peers = listed.map((name) => network.peer(name));
    const { contract } = ours({
      discovery: false,
      policy: "AND('Org1MSP.peer', 'Org3MSP.peer')",
      peers: peers.map((peer) => ({ ...seedOf(peer), address: tap.addressOf(peer.name), mspId: peer.mspId })),
    });
    const { id, endorsers } = await commit(contract(), put());
    expect(endorsers).to.have.members(listed);
    expect(network.executions(id).map(({ peer }) => peer)).to.have.members(listed);
    expect(tap.carrying('lab', 'Discover')).to.be.empty;
  });

  it('dials advertised peers where the address map says', async () => {
    const { contract, tap } = await tapped({ strategy: 'all' });
    const { id } = await commit(contract('all'), put());
    const executed = network.executions(id).map(({ peer }) => peer);
    expect(distinct(tap.carrying(id, 'ProcessProposal').map(({ peer }) => peer))).to.include.members(executed);
    expect(executed.length).to.be.at.least(3);
  });

  it("dials them where a profile's entity matchers say", async () => {
    const { tap } = await tapped();
    const matchers = ['peer0.org3', 'peer1.org3'].map((name) => ({
      pattern: `^${network.peer(name).address}$`,
      urlSubstitutionExp: tap.addressOf(name),
      sslTargetOverrideUrlSubstitutionExp: network.peer(name).hostname,
    }));
    const profile = await profileWith({ entityMatchers: { peer: matchers } });
    const { id } = await commit(ours({ peers: undefined, profile }).contract('all'), put());
    expect(distinct(tap.carrying(id).map(({ mspId }) => mspId))).to.deep.equal(['Org3MSP']);
  });

  it('does not trust a peer under the wrong name or the wrong roots', async () => {
    const [own, other] = [network.peer('peer0.org1'), network.peer('peer0.org2')];
    for (const wrong of [
      { serverNameOverride: other.hostname },
      { serverNameOverride: '127.0.0.2' },
      { tlsRootCert: seedOf(other).tlsRootCert },
    ]) {
      const proposal = ours({ peers: [{ ...seedOf(own), ...wrong }] })
        .contract()
        .newProposal('noop');
      expect((await failureOf(proposal.endorse())).code).to.equal(status.UNAVAILABLE);
      expect(network.executions(proposal.getTransactionId())).to.be.empty;
    }
  });

  it("does not send to one organisation's peer what was meant for another's", async () => {
    const impostor = network.peer('peer0.org2');
    const addressMap = ({ mspId }) => (mspId === 'Org3MSP' ? impostor.address : undefined);
    const { contract, events } = ours({ addressMap });
    const transaction = await endorse(contract(), ['noop'], { endorsingOrganizations: ['Org3MSP'] });
    expect(network.executions(transaction.getTransactionId()).map(({ mspId }) => mspId)).to.deep.equal(['Org3MSP']);
    expect(events.findLast(({ type }) => type === 'completed')).to.have.property('handedOver');
  });

  it('presents its certificate to peers that require mutual TLS', async () => {
    const strict = ['peer1.org1', 'peer0.org3', 'peer1.org3'];
    await Promise.all(strict.map((name) => network.restart(name, { CORE_PEER_TLS_CLIENTAUTHREQUIRED: 'true' })));
    await network.discoverable();
    const { tlsCert, tlsKey } = network.organizations[0].user;
    const [tlsClientCert, tlsClientKey] = [tlsCert, tlsKey].map((file) => fs.readFileSync(file));

    const { contract } = ours({ seeds: ['peer1.org1'], tlsClientCert, tlsClientKey });
    await commit(contract('all'), put());
    const profile = await profileWith({ client: { tlsCerts: { client: { cert: tlsCert, key: tlsKey } } } });
    await commit(ours({ peers: undefined, profile }).contract('all'), put());

    // Without one it cannot reach Org3, which the Gateway can, unless it may not hand calls over.
    const without = ours();
    await commit(without.contract('all'), put());
    expect(without.events.findLast(({ type }) => type === 'completed')).to.have.property('handedOver');
    const refused = await failureOf(endorse(ours({ exclude: ['Org9MSP'] }).contract('all'), put()));
    expect(distinct(refused.details.map(({ mspId }) => mspId))).to.include('Org3MSP');
  });
});
