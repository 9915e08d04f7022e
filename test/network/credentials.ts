import { createPrivateKey } from 'node:crypto';
import fs from 'node:fs';
import * as grpc from '@grpc/grpc-js';
import { signers, type Identity, type Signer } from '@hyperledger/fabric-gateway';
import type { FabricNode, Organization } from './layout';

/** The identity and signer of an organisation's ordinary user, or of its administrator. */
export function credentialsOf(
  organization: Organization,
  who: 'user' | 'admin' = 'user',
): { identity: Identity; signer: Signer } {
  const { mspId, [who]: user } = organization;
  return {
    identity: { mspId, credentials: fs.readFileSync(user.cert) },
    signer: signers.newPrivateKeySigner(createPrivateKey(fs.readFileSync(user.key))),
  };
}

/** A peer as `createClient` takes it. */
export function seedOf({ address, tlsCa }: FabricNode): { address: string; tlsRootCert: Buffer } {
  return { address, tlsRootCert: fs.readFileSync(tlsCa) };
}

/** The plain gRPC client that an application would give to fabric-gateway. It also suits a peer under mutual TLS. */
export function stockClient({ address, hostname, tlsCa, organization: { user } }: FabricNode): grpc.Client {
  const [roots, key, cert] = [tlsCa, user.tlsKey, user.tlsCert].map((file) => fs.readFileSync(file));
  return new grpc.Client(address, grpc.credentials.createSsl(roots, key, cert), {
    'grpc.ssl_target_name_override': hostname,
    'grpc.max_receive_message_length': -1,
    'grpc.max_reconnect_backoff_ms': 200,
    'grpc.initial_reconnect_backoff_ms': 100,
    'grpc.use_local_subchannel_pool': 1,
  });
}
