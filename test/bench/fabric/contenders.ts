import { Client, credentials } from '@grpc/grpc-js';
import { connect, type GrpcClient } from '@hyperledger/fabric-gateway';
import { createClient, type SigningIdentity } from 'rx-endorse/fabric';
import { credentialsOf, seedOf, stockClient } from '../../network/credentials';
import type { Network } from '../../network/network';
import { bareClient } from './bareClient';

export const GATEWAY = 'Gateway';
export const GATEWAY_NAMED = 'Gateway, organisations named';
export const DEFAULT = 'default';
export const BARE = 'bare client';

/** The kinds of call that are timed. */
export const WORKLOADS = {
  endorse: { method: 'endorse', name: 'put', arguments: ['key', 'value'] },
  evaluate: { method: 'evaluate', name: 'get', arguments: ['key'] },
  'private write': {
    method: 'endorse',
    name: 'putPrivate',
    arguments: ['pair', 'key'],
    transientData: { value: 'secret' },
  },
};
export type Workload = keyof typeof WORKLOADS;

/** One call, timed as its caller sees it: building and signing the proposal included. */
export interface Sample {
  readonly contender: string;
  readonly transactionId: string;
  readonly ms: number;
  readonly ok: boolean;
}

/** One way of making a call. All act for one user, and are given only the first peer. */
export interface Contender {
  readonly name: string;
  call(): Promise<Sample>;
  close(): void;
}

export interface CallOptions {
  /** Defaults to `endorse`. */
  readonly workload?: Workload;
  readonly chaincode?: string;
  readonly endorsingOrganizations?: string[];
  /** Defaults to the first organisation's user, with the stock signer. */
  readonly user?: SigningIdentity;
}

export function stockContender(network: Network, name: string, options: CallOptions = {}): Contender {
  return contender(name, network, stockClient(network.peers[0]!), options);
}

export function ourContender(network: Network, strategy: string, options: CallOptions = {}): Contender {
  const seed = network.peers[0]!;
  const client = createClient({
    ...(options.user ?? credentialsOf(seed.organization)),
    peers: [seedOf(seed)],
    strategy: strategy === DEFAULT ? undefined : strategy,
  });
  return contender(strategy, network, client, options);
}

/** The stock client, dialling a proxy at this address. */
export function proxiedContender(
  network: Network,
  name: string,
  address: string,
  options: CallOptions = {},
): Contender {
  return contender(name, network, new Client(address, credentials.createInsecure()), options);
}

export function bareContender(network: Network, name: string, options: CallOptions = {}): Contender {
  return contender(name, network, bareClient(network.peer('peer0.org1'), network.peer('peer0.org2')), options);
}

function contender(name: string, network: Network, client: GrpcClient, options: CallOptions): Contender {
  const { workload = 'endorse', chaincode = 'majority', endorsingOrganizations, user } = options;
  const gateway = connect({ client, ...(user ?? credentialsOf(network.peers[0]!.organization)) });
  const contract = gateway.getNetwork('lab').getContract(chaincode);
  const { method, name: transaction, ...input } = WORKLOADS[workload];
  return {
    name,
    async call() {
      const start = performance.now();
      const proposal = contract.newProposal(transaction, { ...input, endorsingOrganizations });
      const ok = await proposal[method]().then(
        () => true,
        () => false,
      );
      return { contender: name, transactionId: proposal.getTransactionId(), ms: performance.now() - start, ok };
    },
    close: () => client.close(),
  };
}
