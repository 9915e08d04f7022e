import * as at from './fieldNumbers';
import { Fields } from './fields';

/** A peer's response to a proposal. All its bytes are views of the one message. */
export interface ProposalResponse {
  /** The chaincode's status, or the peer's own. `undefined` if the response has none. */
  readonly status: number | undefined;
  /** The text that goes with a status of failure. */
  readonly message: () => string;
  /** What the chaincode returned, unsigned. The answer to a proposal without a channel has nothing else. */
  readonly unsignedResult: () => Buffer;
  /** The `ProposalResponsePayload`. */
  readonly payload: Buffer;
  readonly endorsement: { readonly endorser: Buffer; readonly signature: Buffer } | undefined;
  /** The `ChaincodeInterest`, as one character for each byte: short, nearly always the same, and so fit for a key. */
  readonly interest: string;
}

export function decodeProposalResponse(bytes: Uint8Array): ProposalResponse {
  const fields = new Fields(bytes);
  const response = fields.message(at.ProposalResponse.response);
  const endorsement = fields.message(at.ProposalResponse.endorsement);
  return {
    status: fields.has(at.ProposalResponse.response) ? response.int32(at.Response.status) : undefined,
    message: () => response.text(at.Response.message),
    unsignedResult: () => response.bytes(at.Response.payload),
    payload: fields.bytes(at.ProposalResponse.payload),
    endorsement: fields.has(at.ProposalResponse.endorsement)
      ? { endorser: endorsement.bytes(at.Endorsement.endorser), signature: endorsement.bytes(at.Endorsement.signature) }
      : undefined,
    interest: fields.text(at.ProposalResponse.interest, 'latin1'),
  };
}
