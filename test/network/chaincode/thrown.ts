import { createRequire } from 'node:module';
import type * as protos from '@hyperledger/fabric-protos';

/** The status of a rejection that is to reach the peer as an ERROR message, and not as a response. */
export const THROWN = 599;

/**
 * Older Node shims report every rejection in an ERROR message, and Java's an uncaught exception. The peer then answers
 * with status 500 and no payload, as it does for a dead process. This shim has no such way, so its messages are changed.
 */
export function sendThrownAsErrorMessages(): void {
  const ofShim = createRequire(require.resolve('fabric-shim'))('@hyperledger/fabric-protos') as typeof protos;
  const { ChaincodeMessage, Response } = ofShim.peer;
  const { serializeBinary } = ChaincodeMessage.prototype;
  ChaincodeMessage.prototype.serializeBinary = function (this: protos.peer.ChaincodeMessage) {
    if (this.getType() === ChaincodeMessage.Type.COMPLETED) {
      const response = Response.deserializeBinary(this.getPayload_asU8());
      if (response.getStatus() === THROWN) {
        this.setType(ChaincodeMessage.Type.ERROR);
        this.setPayload(Buffer.from(response.getMessage()));
      }
    }
    return serializeBinary.call(this);
  };
}

export const thrown = (message: string): Error => Object.assign(new Error(message), { status: THROWN });
