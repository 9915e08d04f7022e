import { status } from '@grpc/grpc-js';
import { gateway } from '@hyperledger/fabric-protos';
import { messageOf } from '../../core/messageOf';
import { EndorseRequest } from './fieldNumbers';
import { Fields } from './fields';
import { type Proposal, readProposal } from './proposal';
import { StatusError } from './statusError';

export const ENDORSE = '/gateway.Gateway/Endorse';
const EVALUATE = '/gateway.Gateway/Evaluate';
export const SUBMIT = '/gateway.Gateway/Submit';
export const COMMIT_STATUS = '/gateway.Gateway/CommitStatus';

/** An Endorse or Evaluate request. */
export interface ProposalRequest {
  readonly operation: 'endorse' | 'evaluate';
  readonly proposal: Proposal;
  /** The organisations that the caller named, if any. */
  readonly organizations: readonly string[];
}

/** Returns `undefined` for any other method. */
export function decodeProposalRequest(method: string, bytes: Uint8Array): ProposalRequest | undefined {
  if (method !== ENDORSE && method !== EVALUATE) {
    return undefined;
  }
  try {
    const request = new Fields(bytes);
    if (!request.has(EndorseRequest.proposedTransaction)) {
      throw new Error('a signed proposal is required');
    }
    return {
      operation: method === ENDORSE ? 'endorse' : 'evaluate',
      proposal: readProposal(request.message(EndorseRequest.proposedTransaction)),
      organizations: request.list(EndorseRequest.endorsingOrganizations).map(String),
    };
  } catch (error) {
    throw new StatusError(status.INVALID_ARGUMENT, `failed to unpack transaction proposal: ${messageOf(error)}`);
  }
}

/** Names an organisation in an Evaluate request, without decoding it: protobuf merges messages that are joined. */
export function withTargetOrganization(request: Uint8Array, mspId: string): Buffer {
  const target = new gateway.EvaluateRequest();
  target.addTargetOrganizations(mspId);
  return Buffer.concat([request, target.serializeBinary()]);
}

/** What a request to the Gateway is about. Both are empty for a method that we do not know. */
export function channelOf(method: string, bytes: Uint8Array): { channel: string; transactionId: string } {
  const request = subjectOf(method, bytes);
  return { channel: request?.getChannelId() ?? '', transactionId: request?.getTransactionId() ?? '' };
}

function subjectOf(
  method: string,
  bytes: Uint8Array,
): { getChannelId(): string; getTransactionId(): string } | undefined {
  switch (method) {
    case ENDORSE:
      return gateway.EndorseRequest.deserializeBinary(bytes);
    case SUBMIT:
      return gateway.SubmitRequest.deserializeBinary(bytes);
    case COMMIT_STATUS:
      return gateway.CommitStatusRequest.deserializeBinary(
        gateway.SignedCommitStatusRequest.deserializeBinary(bytes).getRequest_asU8(),
      );
    default:
      return undefined;
  }
}
