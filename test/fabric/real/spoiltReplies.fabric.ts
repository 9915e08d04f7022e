import { createHash, createPrivateKey } from 'node:crypto';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { signers } from '@hyperledger/fabric-gateway';
import { msp, peer } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import { network } from '../../network/hooks';
import type { User } from '../../network/layout';
import { useSessions } from './support/sessions';
import { commit, endorse, fastest, newKey } from './support/transactions';

type Spoil = (reply: peer.ProposalResponse, earlier: Buffer) => void | Promise<void>;

/** A signature that is sound in itself, by someone who is no peer of Org1. */
function signedBy(user: () => User): Spoil {
  return async (reply) => {
    const identity = new msp.SerializedIdentity();
    identity.setMspid('Org1MSP');
    identity.setIdBytes(fs.readFileSync(user().cert));
    const endorser = identity.serializeBinary();
    const sign = signers.newPrivateKeySigner(createPrivateKey(fs.readFileSync(user().key)));
    const signature = await sign(createHash('sha256').update(reply.getPayload_asU8()).update(endorser).digest());
    reply.getEndorsement()!.setEndorser(endorser).setSignature(signature);
  };
}

const otherPeer = (): User => {
  const { msp: folder, hostname, organization } = network.peer('peer0.org3');
  return { ...organization.user, cert: `${folder}/signcerts/${hostname}-cert.pem`, key: `${folder}/keystore/priv_sk` };
};

const SPOILS: Record<string, Spoil> = {
  'a damaged signature'(reply) {
    const signature = Buffer.from(reply.getEndorsement()!.getSignature_asU8());
    signature[20] ^= 1;
    reply.getEndorsement()!.setSignature(signature);
  },
  'no endorsement': (reply) => void reply.clearEndorsement(),
  'the reply to an earlier proposal'(reply, earlier) {
    const old = peer.ProposalResponse.deserializeBinary(earlier);
    reply.setPayload(old.getPayload_asU8()).setEndorsement(old.getEndorsement());
  },
  "another organisation's certificate": signedBy(otherPeer),
  "a client's certificate": signedBy(() => network.organizations[0].user),
};

describe('a fast peer whose replies are spoilt', () => {
  const { tapped } = useSessions();
  // Both peers of a majority, so that replies which agree with each other do not get by either.
  const faulty = ['peer0.org1', 'peer0.org2'];

  for (const [name, spoil] of Object.entries(SPOILS)) {
    it(`spoils no transaction with ${name}`, async () => {
      fastest(...faulty);
      const { contract, tap, events } = await tapped({ strategy: 'all' });
      const key = newKey();
      const earlier = new Map<string, Buffer>();
      const faults = () => events.filter((event) => event.type === 'failed' && event.kind === 'fault');
      let isOver = false;
      tap.alter = async (bytes, call) => {
        // A reply that comes after the outcome is not checked, so the sound ones wait for the spoilt ones.
        const mustWait = !faulty.includes(call.peer) && call.request.includes('later');
        while (mustWait && !isOver && faults().length < faulty.length) await sleep(10);
        if (!faulty.includes(call.peer) || !call.request.includes(key)) return bytes;
        const reply = peer.ProposalResponse.deserializeBinary(bytes);
        if (earlier.has(call.peer)) await spoil(reply, earlier.get(call.peer)!);
        else earlier.set(call.peer, bytes);
        return Buffer.from(reply.serializeBinary());
      };
      await endorse(contract(), ['noop']);
      await endorse(contract(), ['put', key, 'sound']);

      const { result, endorsers } = await commit(contract(), ['put', key, 'later']).finally(() => (isOver = true));
      expect(result).to.equal('later');
      expect(endorsers.filter((each) => faulty.includes(each))).to.be.empty;
      expect(faults()).to.have.length(2);
    });
  }
});
