import { CHAINCODE_EVENTS } from './eventStream';
import * as at from './fieldNumbers';
import { type Fields, requestFields } from './fields';
import { COMMIT_STATUS, ENDORSE, EVALUATE, SUBMIT } from './gatewayRequest';
import { sha256 } from './signProposal';

/** Who signed a request to the Gateway or to Deliver, and for which channel. */
export interface SignedRequest {
  readonly channel: string;
  /** The organisation that the signer claims, and its whole `SerializedIdentity`. */
  readonly mspId: string;
  readonly signer: Buffer;
  readonly signed: Buffer;
  readonly signature: Buffer;
  /** Whether it bears a transaction id or a channel that its signature does not vouch for, and which may be another's. */
  readonly hasForeignId?: boolean;
}

/** @throws if the bytes are no such request. */
export function readSignedRequest(method: string, bytes: Buffer): SignedRequest {
  const request = requestFields(bytes);
  switch (method) {
    case ENDORSE:
    case EVALUATE:
      return inProposal(request.message(at.EndorseRequest.proposedTransaction));
    case SUBMIT:
      return inSubmit(request);
    case COMMIT_STATUS:
      return inGatewayRequest(request, at.CommitStatusRequest);
    case CHAINCODE_EVENTS:
      return inGatewayRequest(request, at.ChaincodeEventsRequest);
    default:
      return inEnvelope(request);
  }
}

function inProposal(signed: Fields): SignedRequest {
  const request = inEnvelope(signed);
  const header = signed.message(at.SignedProposal.proposalBytes).message(at.Proposal.header);
  const nonce = header.message(at.Header.signatureHeader).bytes(at.SignatureHeader.nonce);
  return {
    ...request,
    hasForeignId: request.transactionId !== sha256(Buffer.concat([nonce, request.signer])).toString('hex'),
  };
}

/** The Gateway goes by the channel and the id beside the envelope, which nobody signs. */
function inSubmit(request: Fields): SignedRequest {
  const envelope = request.message(at.SubmitRequest.preparedTransaction);
  const signed = inEnvelope(envelope);
  const isMislabelled =
    request.text(at.SubmitRequest.channelId) !== signed.channel ||
    request.text(at.SubmitRequest.transactionId) !== signed.transactionId;
  return { ...signed, hasForeignId: isMislabelled };
}

/** A signed proposal has its header and its signature in the same fields. */
function inEnvelope(envelope: Fields): SignedRequest & { readonly transactionId: string } {
  const payload = envelope.message(at.Envelope.payload);
  const header = payload.message(at.Payload.header);
  const channelHeader = header.message(at.Header.channelHeader);
  return {
    channel: channelHeader.text(at.ChannelHeader.channelId),
    transactionId: channelHeader.text(at.ChannelHeader.txId),
    ...signerIn(header.message(at.Header.signatureHeader).message(at.SignatureHeader.creator)),
    signed: payload.encoded,
    signature: envelope.bytes(at.Envelope.signature),
  };
}

function inGatewayRequest(signed: Fields, fields: { channelId: number; identity: number }): SignedRequest {
  const request = signed.message(at.SignedRequest.request);
  return {
    channel: request.text(fields.channelId),
    ...signerIn(request.message(fields.identity)),
    signed: request.encoded,
    signature: signed.bytes(at.SignedRequest.signature),
  };
}

function signerIn(identity: Fields): Pick<SignedRequest, 'mspId' | 'signer'> {
  return { mspId: identity.text(at.SerializedIdentity.mspid), signer: identity.encoded };
}
