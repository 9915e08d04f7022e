import { type Client, Metadata, type ServiceError } from '@grpc/grpc-js';

export const unchanged = (bytes: Buffer): Buffer => bytes;

/** One unary call with these very bytes. It gives the error in place of the response. */
export function rawCall(client: Client, method: string, request: Uint8Array): Promise<Buffer | ServiceError> {
  return new Promise((resolve) =>
    client.makeUnaryRequest(method, unchanged, unchanged, Buffer.from(request), new Metadata(), (error, response) =>
      resolve(error ?? response!),
    ),
  );
}
