import { verify, X509Certificate, type KeyObject } from 'node:crypto';
import type { Client } from '@grpc/grpc-js';
import type { GrpcClient } from '@hyperledger/fabric-gateway';
import { common, gateway, msp, peer } from '@hyperledger/fabric-protos';
import { stockClient } from '../../network/credentials';
import type { FabricNode } from '../../network/layout';

/**
 * The least that a client can do to ask the peers itself, and so the limit of what ours can carry: it asks two fixed
 * peers, checks their signatures and builds the envelope. It knows no policy, and survives no fault.
 */
export function bareClient(home: FabricNode, other: FabricNode): GrpcClient {
  const [first, second] = [stockClient(home), stockClient(other)];
  const keys = new Map<Client, KeyObject>();

  async function endorsed(client: Client, signed: peer.SignedProposal): Promise<peer.ProposalResponse> {
    const response = await ask(client, signed);
    const [endorser, signature] = [
      response.getEndorsement()!.getEndorser_asU8(),
      response.getEndorsement()!.getSignature_asU8(),
    ];
    if (!keys.has(client)) {
      keys.set(
        client,
        new X509Certificate(msp.SerializedIdentity.deserializeBinary(endorser).getIdBytes_asU8()).publicKey,
      );
    }
    if (!verify('sha256', Buffer.concat([response.getPayload_asU8(), endorser]), keys.get(client)!, signature)) {
      throw new Error('The signature is not valid');
    }
    return response;
  }

  async function serve(request: gateway.EndorseRequest | gateway.EvaluateRequest): Promise<unknown> {
    const signed = request.getProposedTransaction()!;
    if (request instanceof gateway.EvaluateRequest) {
      return new gateway.EvaluateResponse().setResult((await ask(first, signed)).getResponse());
    }
    const proposal = peer.Proposal.deserializeBinary(signed.getProposalBytes_asU8());
    const input = peer.ChaincodeProposalPayload.deserializeBinary(proposal.getPayload_asU8());
    const atHome = endorsed(first, signed);
    // Transient data leaves home only once home has run the proposal.
    if (input.getTransientmapMap().getLength() > 0) await atHome;
    const responses = await Promise.all([atHome, endorsed(second, signed)]);
    return new gateway.EndorseResponse().setPreparedTransaction(envelopeOf(proposal, input, responses));
  }

  return {
    makeUnaryRequest(_method, _serialize, _deserialize, request, ...rest) {
      const callback = rest.at(-1);
      serve(request).then((response) => callback(null, response), callback);
    },
    close: () => [first, second].forEach((client) => client.close()),
  } as GrpcClient;
}

function ask(client: Client, signed: peer.SignedProposal): Promise<peer.ProposalResponse> {
  const { path, requestSerialize, responseDeserialize } = peer.EndorserService.processProposal;
  return new Promise((resolve, reject) => {
    client.makeUnaryRequest(path, requestSerialize, responseDeserialize, signed, (error, response) =>
      response?.getEndorsement()
        ? resolve(response)
        : reject(error ?? new Error(response?.getResponse()?.getMessage())),
    );
  });
}

function envelopeOf(proposal: peer.Proposal, input: peer.ChaincodeProposalPayload, responses: peer.ProposalResponse[]) {
  const header = common.Header.deserializeBinary(proposal.getHeader_asU8());
  const endorsed = new peer.ChaincodeEndorsedAction()
    .setProposalResponsePayload(responses[0]!.getPayload_asU8())
    .setEndorsementsList(responses.map((response) => response.getEndorsement()!));
  const payload = new peer.ChaincodeActionPayload()
    .setChaincodeProposalPayload(input.clearTransientmapMap().serializeBinary())
    .setAction(endorsed);
  const action = new peer.TransactionAction()
    .setHeader(header.getSignatureHeader_asU8())
    .setPayload(payload.serializeBinary());
  const data = new peer.Transaction().setActionsList([action]).serializeBinary();
  return new common.Envelope().setPayload(new common.Payload().setHeader(header).setData(data).serializeBinary());
}
