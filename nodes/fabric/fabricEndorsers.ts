import { map } from 'rxjs';
import { type Endorsement, signProposal } from '../../lib/fabric/index';
import type { Transport } from '../../lib/index';
import type { NetworkSettings } from '../contract/settings';
import type { Endorsers } from '../network/network';
import { toNodeError } from '../runtime/nodeError';
import { isBlank, isRecord, readText, required } from '../runtime/values';
import { type Argument, toArguments } from './payloads';
import type { Session } from './session';

/** Every chaincode written with Fabric's contract API has this function, and it changes nothing. */
const DEFAULT_FUNCTION = 'org.hyperledger.fabric:GetMetadata';

interface Defaults {
  readonly channel: string;
  readonly chaincode: string;
  readonly name: string;
  readonly args: readonly Argument[];
}

/** The peers of the network's contract. Rejects if they or its policy cannot be found. */
export async function fabricEndorsers({ client, options }: Session, settings: NetworkSettings): Promise<Endorsers> {
  const { channel, chaincode, name, args } = defaultsOf(settings);
  const lent = await client.endorsers(channel, chaincode);
  const transport = lent.transport as Transport;
  return {
    ...lent,
    // A reply brings the ledger's policy, which must not displace one that the flow asked for.
    transport: (peer, request, ...more) =>
      transport(peer, request, ...more).pipe(
        map((reply) => (request.policy ? { ...reply, policy: undefined } : reply)),
      ),
    mspId: options.identity.mspId,
    propose(given) {
      const proposal = given ?? {};
      if (!isRecord(proposal) || Object.keys(proposal).some((key) => key !== 'function' && key !== 'arguments')) {
        throw new TypeError('msg.proposal must be an object with no other keys than function and arguments');
      }
      const call = [
        readText('msg.proposal.function', proposal.function) ?? name,
        ...(proposal.arguments === undefined ? args : toArguments(proposal.arguments)),
      ];
      return signProposal(options, { channel, chaincode, args: call });
    },
    resultOf: (value) => Buffer.from((value as Endorsement).result),
  };
}

function defaultsOf(settings: NetworkSettings): Defaults {
  try {
    return {
      channel: required("The network's channel", readText('The channel', settings.channel)),
      chaincode: required("The network's contract", readText('The contract', settings.contract)),
      name: readText('The function', settings.function) ?? DEFAULT_FUNCTION,
      args: isBlank(settings.arguments)
        ? []
        : toArguments(typeof settings.arguments === 'string' ? JSON.parse(settings.arguments) : settings.arguments),
    };
  } catch (cause) {
    throw toNodeError(cause, 'misconfigured');
  }
}
