import { CHAINCODE_EVENTS } from './eventStream';
import * as at from './fieldNumbers';
import { Fields } from './fields';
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
  /** Whether a proposal has a transaction id that does not follow from its signer, and so may be another's. */
  readonly hasForeignId?: boolean;
}

/** None of the messages read here repeats a field, but for the organisations that a call names. */
const MAX_FIELDS = 10_000;

/** @throws if the bytes are no such request. */
export function readSignedRequest(method: string, bytes: Buffer): SignedRequest {
  const request = new Fields(bytes, 0, bytes.length, MAX_FIELDS);
  switch (method) {
    case ENDORSE:
    case EVALUATE:
      return inProposal(request.message(at.EndorseRequest.proposedTransaction));
    case SUBMIT:
      // The Gateway goes by this name, and not by the envelope's.
      return {
        ...inEnvelope(request.message(at.SubmitRequest.preparedTransaction)),
        channel: request.text(at.SubmitRequest.channelId),
      };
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
  const transactionId = header.message(at.Header.channelHeader).text(at.ChannelHeader.txId);
  return { ...request, hasForeignId: transactionId !== sha256(Buffer.concat([nonce, request.signer])).toString('hex') };
}

/** A signed proposal has its header and its signature in the same fields. */
function inEnvelope(envelope: Fields): SignedRequest {
  const payload = envelope.message(at.Envelope.payload);
  const header = payload.message(at.Payload.header);
  return {
    channel: header.message(at.Header.channelHeader).text(at.ChannelHeader.channelId),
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
