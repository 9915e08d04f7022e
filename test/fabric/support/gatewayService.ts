import type { ServerDuplexStream, ServerWritableStream } from '@grpc/grpc-js';
import { common, gateway, orderer, peer } from '@hyperledger/fabric-protos';
import { bytesOf, make } from './messages';
import type { Host } from './host';

export function submit({ network }: Host, bytes: Buffer): Buffer {
  network.ledger.submit(gateway.SubmitRequest.deserializeBinary(bytes).getPreparedTransaction()!);
  return Buffer.alloc(0);
}

/** As in Fabric, a peer that lacks the transaction waits for it. */
export async function commitStatus(host: Host, bytes: Buffer): Promise<Buffer> {
  const request = gateway.SignedCommitStatusRequest.deserializeBinary(bytes).getRequest_asU8();
  const transactionId = gateway.CommitStatusRequest.deserializeBinary(request).getTransactionId();
  await host.until(() => host.blockOf(transactionId) >= 0);
  const blockNumber = host.blockOf(transactionId);
  return bytesOf(gateway.CommitStatusResponse, { blockNumber, result: host.network.ledger.blocks[blockNumber].code });
}

export async function chaincodeEvents(host: Host, stream: ServerWritableStream<Buffer, Buffer>): Promise<void> {
  const signed = gateway.SignedChaincodeEventsRequest.deserializeBinary(stream.request);
  const request = gateway.ChaincodeEventsRequest.deserializeBinary(signed.getRequest_asU8());
  const first = request.getStartPosition()?.getSpecified()?.getNumber() ?? host.height;
  for (let blockNumber = first; !stream.cancelled; blockNumber++) {
    await host.until(() => blockNumber < host.height);
    const { transactionId: txId, event } = host.network.ledger.blocks[blockNumber];
    if (
      event?.chaincode === request.getChaincodeId() &&
      txId !== request.getAfterTransactionId() &&
      !stream.cancelled
    ) {
      const fields = { chaincodeId: event.chaincode, txId, eventName: event.name, payload: Buffer.from(event.payload) };
      stream.write(
        bytesOf(gateway.ChaincodeEventsResponse, { blockNumber, events: [make(peer.ChaincodeEvent, fields)] }),
      );
    }
  }
}

/** Its blocks tell only their numbers. */
export async function filteredBlocks(
  host: Host,
  stream: ServerDuplexStream<Buffer, Buffer>,
  request: Buffer,
): Promise<void> {
  const payload = common.Payload.deserializeBinary(common.Envelope.deserializeBinary(request).getPayload_asU8());
  const first = orderer.SeekInfo.deserializeBinary(payload.getData_asU8()).getStart()?.getSpecified()?.getNumber();
  for (let number = first ?? host.height; !stream.cancelled; number++) {
    await host.until(() => number < host.height);
    const filteredBlock = make(peer.FilteredBlock, { channelId: host.network.channel, number });
    if (!stream.cancelled) stream.write(bytesOf(peer.DeliverResponse, { filteredBlock }));
  }
}
