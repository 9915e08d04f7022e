import { status } from '@grpc/grpc-js';
import { gateway, peer } from '@hyperledger/fabric-protos';
import { prepareTransaction } from '../../../lib/fabric';
import { StatusError } from '../../../lib/fabric/wire/statusError';
import { parse, processProposal } from './endorser';
import type { Host } from './host';
import { bytesOf } from './messages';

/** A Gateway without plans: it runs a proposal itself, then on one peer of each other organisation, and submits them all. */
export async function gatewayEndorse(host: Host, bytes: Buffer): Promise<Buffer> {
  const signed = gateway.EndorseRequest.deserializeBinary(bytes).getProposedTransaction()!;
  const first = await runAtHome(host, signed, 'failed to endorse transaction', status.FAILED_PRECONDITION);
  const others = new Map(
    host.network.peers.filter((each) => each.isUp && each.mspId !== host.mspId).map((each) => [each.mspId, each]),
  );
  const responses = [first, ...(await Promise.all([...others.values()].map((each) => run(each, signed))))];
  const endorsements = responses
    .filter((response) => response.hasEndorsement())
    .map((response) => ({
      result: new Uint8Array(),
      payload: response.getPayload_asU8(),
      endorser: response.getEndorsement()!.getEndorser_asU8(),
      signature: response.getEndorsement()!.getSignature_asU8(),
    }));
  const proposal = { proposalBytes: signed.getProposalBytes_asU8(), signature: signed.getSignature_asU8() };
  const prepared = gateway.PreparedTransaction.deserializeBinary(prepareTransaction(proposal, endorsements));
  return bytesOf(gateway.EndorseResponse, { preparedTransaction: prepared.getEnvelope() });
}

export async function gatewayEvaluate(host: Host, bytes: Buffer): Promise<Buffer> {
  const signed = gateway.EvaluateRequest.deserializeBinary(bytes).getProposedTransaction()!;
  const response = await runAtHome(host, signed, 'failed to evaluate transaction', status.UNAVAILABLE);
  return bytesOf(gateway.EvaluateResponse, { result: response.getResponse() });
}

async function runAtHome(host: Host, signed: peer.SignedProposal, sentence: string, unknownChannel: status) {
  const { channel, chaincode } = parse(Buffer.from(signed.serializeBinary()));
  if (!host.network.hasGateway) throw { code: status.UNIMPLEMENTED };
  if (channel !== host.network.channel) throw new StatusError(unknownChannel, `the Gateway has no channel ${channel}`);
  if (!host.chaincodes.includes(chaincode))
    throw new StatusError(status.FAILED_PRECONDITION, `the Gateway has no chaincode ${chaincode}`);
  const response = await run(host, signed);
  if (!response.hasEndorsement()) {
    const { status: code, message } = response.getResponse()!.toObject();
    const detail = { address: host.advertised, mspId: host.mspId, message: `chaincode response ${code}, ${message}` };
    throw new StatusError(status.ABORTED, sentence, [detail]);
  }
  return response;
}

async function run(host: Host, signed: peer.SignedProposal): Promise<peer.ProposalResponse> {
  return peer.ProposalResponse.deserializeBinary(await processProposal(host, Buffer.from(signed.serializeBinary())));
}
