import { status } from '@grpc/grpc-js';
import { gateway } from '@hyperledger/fabric-protos';
import { messageOf } from '../../core/messageOf';
import type { Identity } from '../options';
import { encodeFields } from './encodeFields';
import { EndorseRequest, SignedRequest } from './fieldNumbers';
import { Fields } from './fields';
import { type Proposal, readProposal } from './proposal';
import { serializeIdentity } from './signProposal';
import { StatusError } from './statusError';

export const ENDORSE = '/gateway.Gateway/Endorse';
export const EVALUATE = '/gateway.Gateway/Evaluate';
export const SUBMIT = '/gateway.Gateway/Submit';
export const COMMIT_STATUS = '/gateway.Gateway/CommitStatus';

/** An Endorse or Evaluate request. */
export interface ProposalRequest {
  readonly operation: 'endorse' | 'evaluate';
  readonly proposal: Proposal;
  /** The organisations that the caller named, if any. */
  readonly organizations: readonly string[];
}

export function carriesProposal(method: string): boolean {
  return method === ENDORSE || method === EVALUATE;
}

/** Returns `undefined` for any other method. */
export function decodeProposalRequest(method: string, bytes: Uint8Array, userId?: string): ProposalRequest | undefined {
  if (!carriesProposal(method)) {
    return undefined;
  }
  try {
    const request = new Fields(bytes);
    if (!request.has(EndorseRequest.proposedTransaction)) {
      throw new Error('a signed proposal is required');
    }
    return {
      operation: method === ENDORSE ? 'endorse' : 'evaluate',
      proposal: readProposal(request.message(EndorseRequest.proposedTransaction), userId),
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

/** Asks the Gateway to evaluate a proposal of the client's own, in this organisation if one is given. */
export function evaluateRequest({ transactionId, channel, message }: Proposal, mspId?: string): Buffer {
  const subject = new gateway.EvaluateRequest();
  subject.setTransactionId(transactionId);
  subject.setChannelId(channel);
  subject.setTargetOrganizationsList(mspId === undefined ? [] : [mspId]);
  return Buffer.concat([subject.serializeBinary(), encodeFields([[EndorseRequest.proposedTransaction, message]])]);
}

/** The unsigned request for a transaction's status, as `newCommit` of a `Gateway` takes it. */
export function commitStatusRequest(identity: Identity, channel: string, transactionId: string): Uint8Array {
  const request = new gateway.CommitStatusRequest();
  request.setTransactionId(transactionId);
  request.setChannelId(channel);
  request.setIdentity(serializeIdentity(identity));
  const unsigned = new gateway.SignedCommitStatusRequest();
  unsigned.setRequest(request.serializeBinary());
  return unsigned.serializeBinary();
}

/** What a request to the Gateway is about. Both are empty for a method that we do not know. */
export function channelOf(method: string, bytes: Uint8Array): { channel: string; transactionId: string } {
  if (![ENDORSE, EVALUATE, SUBMIT, COMMIT_STATUS].includes(method)) {
    return { channel: '', transactionId: '' };
  }
  const request = method === COMMIT_STATUS ? new Fields(bytes).message(SignedRequest.request) : new Fields(bytes);
  // All four requests begin with the same two fields.
  return { channel: request.text(EndorseRequest.channelId), transactionId: request.text(EndorseRequest.transactionId) };
}
