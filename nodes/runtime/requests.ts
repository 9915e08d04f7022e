import { type EndorsementRequest, parsePolicy } from '../../lib/index';
import type { RequestSettings } from '../contract/settings';
import type { Endorsers } from '../network/network';
import type { Host } from './define';
import type { Message } from './inbox';
import { typedInput } from './typedInput';
import { isRecord, readNames, readText } from './values';

/** Returns the function that turns a message into a request. */
export function requestReader(
  host: Host<RequestSettings>,
): (msg: Message, endorsers: Endorsers) => Promise<EndorsementRequest> {
  const policyField = typedInput(host, 'policy');
  return async (msg, endorsers) => ({
    policy: readPolicy((await policyField(msg)) ?? msg.policy),
    peers: readNames('msg.peers', msg.peers),
    home: endorsers.home,
    payload: await endorsers.propose(msg.proposal),
  });
}

/** Always as text, since the library remembers an object by its identity and each message brings a new one. */
function readPolicy(value: unknown): string | undefined {
  return isRecord(value) ? JSON.stringify(parsePolicy(value)) : readText('The policy', value);
}
