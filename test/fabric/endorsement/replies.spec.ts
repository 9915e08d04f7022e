import { status } from '@grpc/grpc-js';
import { peer } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import { Credential } from '../support/authority';
import { envelopeOf } from '../support/execution';
import { failureOf, useLab } from '../support/lab';
import { make } from '../support/messages';
import type { TestPeer } from '../support/testPeer';

type Spoil = (reply: peer.ProposalResponse, host: TestPeer, earlier: peer.ProposalResponse) => unknown;

function signAs(credential: Credential, reply: peer.ProposalResponse, form?: 'high'): void {
  const signature = credential.sign(Buffer.concat([reply.getPayload_asU8(), credential.serialized]), form);
  reply.setEndorsement(make(peer.Endorsement, { endorser: credential.serialized, signature }));
}

const SPOILS: Record<string, [Spoil, RegExp]> = {
  'a damaged signature': [(reply) => (reply.getEndorsement()!.getSignature_asU8()[20] ^= 1), /signature .* not valid/],
  'an empty signature': [(reply) => reply.getEndorsement()!.setSignature(''), /signature .* not valid/],
  'a high-S signature': [(reply, host) => signAs(host.credential, reply, 'high'), /signature .* not valid/],
  'no endorsement': [(reply) => reply.clearEndorsement(), /no endorsement/],
  'no response': [(reply) => reply.clearResponse(), /empty/],
  'no payload': [(reply) => reply.setPayload(''), /another proposal/],
  'a payload that is no message': [(reply) => reply.setPayload(Uint8Array.of(255, 255, 255)), /cannot be decoded/],
  'a text that claims two gigabytes': [
    (reply) => reply.setPayload(Buffer.from('12081a0612ffffffff07', 'hex')),
    /cannot be decoded/,
  ],
  'the reply to an earlier proposal': [
    (reply, _host, earlier) => reply.setPayload(earlier.getPayload_asU8()).setEndorsement(earlier.getEndorsement()),
    /another proposal/,
  ],
  "another organisation's identity": [
    (reply, { network }) => signAs(network.peer('peer0.org3').credential, reply),
    /endorsed for Org3MSP/,
  ],
  "a stranger's certificate": [
    (reply, { mspId }) => signAs(new Credential(mspId, 'ca.org1').issue('peer', 'peer'), reply),
    /not issued by/,
  ],
  "a client's certificate": [
    (reply, { authority }) => signAs(authority.issue('user', 'client'), reply),
    /not that of a peer/,
  ],
};

describe('the Fabric client, checking replies', () => {
  const lab = useLab({ tls: false });

  it('lets no spoilt reply into a transaction, and says what was wrong with it', async () => {
    const { commit, events } = await lab.ready({ strategy: 'all' });
    const host = lab.network.peer('peer0.org1');
    let earlier!: peer.ProposalResponse;
    host.behaviour = { tamper: (reply) => (earlier = reply) };
    await commit('overlap put key 1');

    for (const [name, [spoil, complaint]] of Object.entries(SPOILS)) {
      lab.fastest(host.name, 'peer0.org2');
      host.behaviour = { tamper: (reply) => void spoil(reply, host, earlier) };
      const { id, endorsers } = await commit('majority put key 1');
      expect(endorsers, name).to.not.include(host.name);
      const [failure] = events.filter((event) => event.type === 'failed' && event.transactionId === id);
      expect(failure, name).to.include({ kind: 'fault' }).and.have.property('message').that.matches(complaint);
    }
  });

  it('accepts a peer that has changed to an Ed25519 key', async () => {
    const { commit } = await lab.ready();
    await commit('overlap put key 1');
    const host = lab.network.peer('peer0.org1');
    host.credential = host.authority.issue(host.hostname, 'peer', 'ed25519');
    expect((await commit('overlap put key 2')).endorsers).to.include(host.name);
  });

  it("does not take one peer's word that a key needs only its own signature", async () => {
    const { commit } = await lab.ready({ strategy: 'all' });
    const call = { name: 'majority', keyPolicies: [envelopeOf("OR('Org3MSP.peer')")], disregardNamespacePolicy: true };
    const interest = make(peer.ChaincodeInterest, { chaincodes: [make(peer.ChaincodeCall, call)] });
    lab.fastest('peer0.org3');
    lab.network.behave({ tamper: (reply) => reply.setInterest(interest) }, 'peer0.org3');
    expect((await commit('majority put key 1')).endorsers).to.not.include('peer0.org3');
  });

  for (const odd of ['result', 'read', 'write'] as const) {
    it(`lets no peer with an odd ${odd} veto, and says what differs when no group suffices`, async () => {
      const { commit, endorse } = await lab.ready({ strategy: 'all' });
      lab.fastest('peer0.org3');
      lab.network.behave({ odd }, 'peer0.org3');
      expect((await commit('all put key usual')).endorsers).to.include('peer1.org3');

      lab.network.behave({ odd }, 'peer1.org3');
      const { code, message, details } = await failureOf(endorse('all put key usual'));
      const camp = ['peer0.org3', 'peer1.org3'].map((name) => lab.network.peer(name).address).sort();
      expect(code).to.equal(status.ABORTED);
      expect(message)
        .to.contain(`: ${odd}s differ between [`)
        .and.contain(`[${camp.join(', ')}]`)
        .and.not.contain('usual');
      for (const detail of details)
        expect(detail.message).to.contain(`ProposalResponsePayloads do not match: its ${odd}s differ`);
      expect(details).to.not.be.empty;
    });
  }

  it('counts one identity once, whichever addresses it answers at', async () => {
    const { endorse } = await lab.ready();
    lab.network.peer('peer1.org1').credential = lab.network.peer('peer0.org1').credential;
    const { code, details } = await failureOf(endorse('overlap put key 1'));
    expect(code).to.equal(status.ABORTED);
    expect(details[0].message).to.contain('the same certificate as');
  });

  it('lets no single rejection veto', async () => {
    const { commit } = await lab.ready({ strategy: 'all' });
    lab.fastest('peer0.org1');
    lab.network.behave({ fail: 'only here' }, 'peer0.org1');
    expect((await commit('all put key 1')).endorsers).to.include('peer1.org1');
  });
});

describe('the Fabric client, when other organisations reject what its own endorses', () => {
  const lab = useLab({ tls: false, peersPerOrganization: 3 });
  const peersOf = (org: number) => [0, 1, 2].map((n) => `peer${n}.org${org}`);

  it('goes on while the policy can be met, and then reports every rejection', async () => {
    const { commit, endorse } = await lab.ready({ strategy: 'all' });
    lab.fastest(...peersOf(1));
    lab.network.behave({ fail: 'not here' }, ...peersOf(3));
    expect((await commit('majority put key 1')).organizations).to.eql(['Org1MSP', 'Org2MSP']);

    const { code, details } = await failureOf(endorse('all put key 1'));
    expect(code).to.equal(status.ABORTED);
    expect(details.map(({ mspId }) => mspId)).to.eql(['Org3MSP', 'Org3MSP', 'Org3MSP']);
  });
});
