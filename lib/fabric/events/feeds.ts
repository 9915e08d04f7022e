import type { ChaincodeEvent } from '@hyperledger/fabric-gateway';
import { peer } from '@hyperledger/fabric-protos';
import { InputError } from '../../input/inputError';
import { decode } from '../wire/decode';
import { blockNumberIn, refusalIn, signBlockRequest } from '../wire/deliver';
import { CHAINCODE_EVENTS, decodeEvents, signEventsRequest } from '../wire/eventStream';
import type { Signing } from '../wire/signProposal';

/** One kind of event stream on one channel. A peer sends each block's events in one message. */
export interface Feed<T> {
  readonly channel: string;
  /** For errors. */
  readonly name: string;
  readonly method: string;
  request(signing: Signing, startBlock: number | undefined): Promise<Buffer>;
  /** Throws the peer's refusal, where that comes as a message. */
  decode(message: Buffer): { readonly blockNumber: number; readonly events: readonly T[] };
  /** For events that a checkpoint can name. */
  readonly transactionOf?: (event: T) => string;
}

export function chaincodeFeed(channel: string, chaincode: string): Feed<ChaincodeEvent> {
  checkName('channel', channel);
  checkName('chaincode', chaincode);
  return {
    channel,
    name: `the events of ${chaincode} on ${channel}`,
    method: CHAINCODE_EVENTS,
    request: (signing, startBlock) => signEventsRequest(signing, { channel, chaincode, startBlock }),
    decode: decodeEvents,
    transactionOf: ({ transactionId }) => transactionId,
  };
}

export function blockFeed<T>(
  channel: string,
  method: string,
  blockIn: (response: peer.DeliverResponse) => T | undefined,
): Feed<T> {
  checkName('channel', channel);
  return {
    channel,
    name: `the blocks of ${channel}`,
    method,
    request: (signing, startBlock) => signBlockRequest(signing, { channel, startBlock }),
    decode(message) {
      const response = decode(peer.DeliverResponse, message);
      const [blockNumber, block] = [blockNumberIn(response), blockIn(response)];
      if (blockNumber === undefined || block === undefined) {
        throw refusalIn(response);
      }
      return { blockNumber, events: [block] };
    },
  };
}

function checkName(what: string, name: unknown): void {
  if (typeof name !== 'string' || name === '') {
    throw new InputError(`the name of a ${what} is needed to listen to events`);
  }
}
