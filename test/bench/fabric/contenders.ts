import { connect, type GrpcClient } from '@hyperledger/fabric-gateway';
import { createClient } from 'rx-endorse/fabric';
import { credentialsOf, seedOf, stockClient } from '../../network/credentials';
import type { Network } from '../../network/network';

export const GATEWAY = 'Gateway';
export const GATEWAY_NAMED = 'Gateway, organisations named';
export const DEFAULT = 'default';

/** One call of `endorse()`, timed as its caller sees it: building and signing the proposal included. */
export interface Sample {
  readonly contender: string;
  readonly transactionId: string;
  readonly ms: number;
  readonly ok: boolean;
}

/** One way of getting a transaction endorsed. All act for one user, and are given only the first peer. */
export interface Contender {
  readonly name: string;
  endorse(): Promise<Sample>;
  close(): void;
}

export function stockContenders(network: Network): Contender[] {
  return [
    contender(GATEWAY, network, stockClient(network.peers[0]!), 'majority'),
    contender(GATEWAY_NAMED, network, stockClient(network.peers[0]!), 'majority', ['Org1MSP', 'Org2MSP']),
  ];
}

export function ourContender(network: Network, strategy: string, chaincode = 'majority'): Contender {
  const seed = network.peers[0]!;
  const client = createClient({
    ...credentialsOf(seed.organization),
    peers: [seedOf(seed)],
    strategy: strategy === DEFAULT ? undefined : strategy,
  });
  return contender(strategy, network, client, chaincode);
}

function contender(
  name: string,
  network: Network,
  client: GrpcClient,
  chaincode: string,
  endorsingOrganizations?: string[],
): Contender {
  const gateway = connect({ client, ...credentialsOf(network.peers[0]!.organization) });
  const contract = gateway.getNetwork('lab').getContract(chaincode);
  return {
    name,
    async endorse() {
      const start = performance.now();
      const proposal = contract.newProposal('put', { arguments: ['key', 'value'], endorsingOrganizations });
      const ok = await proposal.endorse().then(
        () => true,
        () => false,
      );
      return { contender: name, transactionId: proposal.getTransactionId(), ms: performance.now() - start, ok };
    },
    close: () => client.close(),
  };
}
