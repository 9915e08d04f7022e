import fs from 'node:fs';
import path from 'node:path';
import { Metadata, status } from '@grpc/grpc-js';
import { common, gateway, peer } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import { formatPolicy } from '../../../lib';
import { decodeSignaturePolicy, prepareTransaction, signProposal } from '../../../lib/fabric';
import { requirementsOf } from '../../../lib/fabric/planning/validationRequirements';
import { ReplyChecker } from '../../../lib/fabric/transport/checkReply';
import { failureIn, fromCallError } from '../../../lib/fabric/transport/proposalError';
import { Verifier } from '../../../lib/fabric/transport/verifier';
import { layoutsQuery, organizationsQuery, peersQuery, readDiscovery } from '../../../lib/fabric/wire/discovery';
import { decodeProposal } from '../../../lib/fabric/wire/proposal';
import { decodeProposalResponse, type ProposalResponse } from '../../../lib/fabric/wire/proposalResponse';
import { Simulation } from '../../../lib/fabric/wire/simulation';
import { StatusError } from '../../../lib/fabric/wire/statusError';
import { discover } from '../support/discovery';
import { processProposal } from '../support/endorser';
import { failureOf, useLab } from '../support/lab';

const read = (name: string) => JSON.parse(fs.readFileSync(path.join(__dirname, '../recorded', `${name}.json`), 'utf8'));
const bytes = (base64: string) => Buffer.from(base64, 'base64');
const responseIn = ({ proposalResponse }) => decodeProposalResponse(bytes(proposalResponse));
function signedIn({ signedProposal }) {
  const signed = peer.SignedProposal.deserializeBinary(bytes(signedProposal));
  return { proposalBytes: signed.getProposalBytes_asU8(), signature: signed.getSignature_asU8() };
}
function needsIn(chaincode: string, response: ProposalResponse) {
  const { readWriteSet } = new Simulation(response.payload);
  return requirementsOf(chaincode, readWriteSet, response.interest).chaincodes.map((needs) => ({
    ...needs,
    definedAt: needs.definedAt > 0,
    keyPolicies: needs.keyPolicies.map((each) => formatPolicy(decodeSignaturePolicy(each.serializeBinary()))),
  }));
}

describe('messages recorded from Fabric', () => {
  const organizations = readDiscovery(organizationsQuery, bytes(read('discovery-config').response));

  it('give the peers, the organisations and the layouts', () => {
    const { response, decoded } = read('discovery-peers');
    const found = readDiscovery(peersQuery(), bytes(response)).map(({ address, mspId, height }) => [
      address,
      mspId,
      height,
    ]);
    expect(found).to.have.deep.members(decoded.map(({ endpoint, mspId, height }) => [endpoint, mspId, height]));
    expect([...organizations.keys()]).to.have.members(read('discovery-config').decoded.msps);

    const { greedy, unknownChaincode } = read('discovery-endorsers').cases;
    const layouts = (recorded) =>
      readDiscovery(layoutsQuery(new peer.ChaincodeInterest()), bytes(recorded.response)).rules;
    expect(layouts(greedy).map((layout) => formatPolicy(layout).replace(/\D/g, ''))).to.eql(['13', '112']);
    expect(() => layouts(unknownChaincode)).to.throw('failed constructing descriptor');
  });

  for (const name of ['endorse-put', 'endorse-transient']) {
    it(`of ${name} pass the checks, and make the Gateway's envelope byte for byte`, () => {
      const recorded = read(name);
      const proposal = decodeProposal(signedIn(recorded));
      expect(proposal).to.include({
        transactionId: recorded.txId,
        mspId: 'Org1MSP',
        hasTransientData: 'transient' in recorded,
      });
      const [endorsement] = recorded.responses.map((each) => {
        const verify = (found) => new Verifier(each.mspId).verify(found, organizations.get(each.mspId));
        return new ReplyChecker(proposal).check(responseIn(each), verify).endorsement;
      });

      const theirs = gateway.EndorseResponse.deserializeBinary(
        bytes(recorded.gatewayEndorse.response),
      ).getPreparedTransaction()!;
      const data = common.Payload.deserializeBinary(theirs.getPayload_asU8()).getData_asU8();
      const [action] = peer.Transaction.deserializeBinary(data).getActionsList();
      const endorsements = peer.ChaincodeActionPayload.deserializeBinary(action.getPayload_asU8())
        .getAction()!
        .getEndorsementsList()
        .map((each) => ({ ...endorsement, endorser: each.getEndorser_asU8(), signature: each.getSignature_asU8() }));
      const ours = gateway.PreparedTransaction.deserializeBinary(prepareTransaction(signedIn(recorded), endorsements));
      expect(ours.getEnvelope()!.toObject()).to.eql(theirs.toObject());
    });
  }

  it("tell a chaincode's rejection from a peer's fault", () => {
    const kinds = Object.entries<never>(read('errors').cases).map(([name, recorded]) => {
      const [{ grpcCode, grpcDetails, proposalResponse }] = recorded['responses'] as Record<string, never>[];
      const error = grpcCode
        ? fromCallError(Object.assign(new Error(), { code: grpcCode, details: grpcDetails, metadata: new Metadata() }))
        : failureIn(responseIn({ proposalResponse }), decodeProposal(signedIn(recorded)));
      return [name, error?.kind];
    });
    expect(Object.fromEntries(kinds)).to.eql({
      chaincode500: 'rejected',
      chaincode404: 'rejected',
      accessDenied: 'rejected',
      alreadyCommitted: 'rejected',
      unknownChaincode: 'fault',
      unknownChannel: 'fault',
      alreadyRunning: 'fault',
      nondeterministic: undefined,
    });
  });

  it('have the error details that we make', () => {
    const { grpcDetails, statusDetailsBin } = read('errors').cases.chaincode500.gatewayEvaluate;
    const detail = {
      address: '127.0.0.1:17010',
      mspId: 'Org1MSP',
      message: 'chaincode response 500, failed on purpose',
    };
    const { metadata } = new StatusError(status.UNKNOWN, grpcDetails, [detail]);
    expect(metadata.get('grpc-status-details-bin')).to.eql([bytes(statusDetailsBin)]);
  });

  it('show which policies a result needs', () => {
    const { cases } = read('interest');
    const needs = (name: string) => needsIn('majority', responseIn(cases[name].responses[0]));
    const plain = {
      chaincode: 'majority',
      definedAt: true,
      ownPolicy: true,
      collectionPolicies: [],
      keyPolicies: [],
      readCollections: [],
      writtenCollections: [],
      usedCollections: [],
    };
    expect(needs('noState')).to.eql([plain]);
    expect(needs('privateWrite')).to.eql([
      {
        ...plain,
        ownPolicy: false,
        collectionPolicies: ['pair'],
        writtenCollections: ['pair'],
        usedCollections: ['pair'],
      },
    ]);
    expect(needs('privateRead')).to.eql([{ ...plain, readCollections: ['pair'], usedCollections: ['pair'] }]);
    expect(needs('stateBased')).to.eql([{ ...plain, ownPolicy: false, keyPolicies: ["OR('Org3MSP.peer')"] }]);
    expect(needs('chaincodeToChaincode')).to.eql([{ ...plain, chaincode: 'all' }, plain]);

    const removed = peer.ProposalResponse.deserializeBinary(bytes(cases.stateBased.responses[0].proposalResponse));
    removed.getInterest()!.getChaincodesList()[0].setKeyPoliciesList([new common.SignaturePolicyEnvelope()]);
    expect(
      needsIn('majority', decodeProposalResponse(removed.serializeBinary())),
      'a key whose policy was removed',
    ).to.eql([plain]);
  });

  describe('and the in-process peers', () => {
    const lab = useLab({ tls: false });
    const replay = async ({ signedProposal }) =>
      decodeProposalResponse(await processProposal(lab.network.peers[0], bytes(signedProposal)));

    it('agree on status, proposal hash, result, keys and interest', async () => {
      await lab.open().commit('majority setEndorsers guarded Org3MSP');
      const { chaincode500, chaincode404, unknownChaincode, unknownChannel } = read('errors').cases;
      const { privateRead, ...interests } = read('interest').cases;
      const essence = (response: ProposalResponse) => {
        const { proposalHash, result, readWriteSet } = new Simulation(response.payload);
        return {
          status: response.status,
          endorsed: response.endorsement !== undefined,
          bytes: [proposalHash, Buffer.from(result).toString('hex')],
          writes: readWriteSet.writes,
          readsDefinition: readWriteSet.definitions.get('majority')! > 0,
          interest: response.interest,
        };
      };
      const recordings = [
        read('endorse-put'),
        read('endorse-transient'),
        chaincode500,
        chaincode404,
        unknownChaincode,
        unknownChannel,
      ];
      for (const recorded of [...recordings, ...Object.values(interests)]) {
        expect(essence(await replay(recorded)), recorded.function).to.eql(essence(responseIn(recorded.responses[0])));
      }
      expect(needsIn('majority', await replay(privateRead))).to.eql(
        needsIn('majority', responseIn(privateRead.responses[0])),
      );
    });

    it("agree on discovery's layouts", () => {
      const { majority, all } = read('discovery-endorsers').cases;
      const layouts = (response: Buffer) => readDiscovery(layoutsQuery(new peer.ChaincodeInterest()), response).rules;
      for (const { request, response } of [majority, all]) {
        expect(layouts(discover(lab.network, bytes(request)))).to.have.deep.members(layouts(bytes(response)));
      }
    });

    it("give the client the Gateway's words for a rejection", async () => {
      const { gatewayEndorse, gatewayEvaluate } = read('errors').cases.chaincode500;
      const { endorse, evaluate } = lab.open();
      expect((await failureOf(endorse('majority fail'))).message).to.equal(`10 ABORTED: ${gatewayEndorse.grpcDetails}`);
      expect((await failureOf(evaluate('majority fail'))).message).to.equal(
        `2 UNKNOWN: ${gatewayEvaluate.grpcDetails}`,
      );
    });

    it('take a proposal of ours for the same call as the recorded one', async () => {
      const { channel, chaincode, args, transient } = read('endorse-transient');
      const signed = await signProposal(lab.network.user(), {
        channel,
        chaincode,
        args: ['putPrivate', ...args],
        transientData: transient,
      });
      const fields = ({ channel, chaincode, functionName, mspId, hasTransientData }) => [
        channel,
        chaincode,
        functionName,
        mspId,
        hasTransientData,
      ];
      expect(fields(decodeProposal(signed))).to.eql(fields(decodeProposal(signedIn(read('endorse-transient')))));
    });
  });
});
