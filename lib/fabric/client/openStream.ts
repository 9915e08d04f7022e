import type { EventEmitter } from 'node:events';
import type { PeerConnection } from '../connection/peerConnection';
import type { ClientState } from '../state/clientState';
import { eventStreamFormatOf } from '../wire/eventStream';

export type StreamMethod = 'makeClientStreamRequest' | 'makeServerStreamRequest' | 'makeBidiStreamRequest';
export type Stream = EventEmitter & { cancel(): void };
export type StreamArguments = [
  method: string,
  serialize: (value: unknown) => Buffer,
  deserialize: (bytes: Buffer) => unknown,
  ...rest: unknown[],
];

/** Opens a stream to a gateway peer, and tells the channel of each block that its events come from. */
export function openStream(
  client: ClientState,
  kind: StreamMethod,
  [method, serialize, deserialize, ...rest]: StreamArguments,
): Stream {
  const format = eventStreamFormatOf(method);
  // The other kinds are open before they are given a request.
  const start = kind === 'makeServerStreamRequest' ? format?.startOf(serialize(rest[0])) : undefined;
  let channel = start?.channel;
  const connection = client.gateways(channel, { fromBlock: start?.fromBlock })[0] as PeerConnection;

  const send = (value: unknown): Buffer => {
    const request = serialize(value);
    channel ??= format?.startOf(request).channel;
    return request;
  };
  const receive = (response: Buffer): unknown => {
    const block = format?.blockOf(response);
    if (channel && block !== undefined) {
      client.channel(channel).commits.delivered(connection, block);
    }
    return deserialize(response);
  };
  return Reflect.apply(connection.grpc[kind].bind(connection.grpc), undefined, [
    method,
    send,
    receive,
    ...rest,
  ]) as Stream;
}
