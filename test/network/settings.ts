import type { Network } from './network';
import type { Environment } from './programs';

/** What the example and the manual's commands read from the environment. */
export function settingsOf(network: Network): Environment {
  const { mspId, user } = network.organizations[0]!;
  return { PROFILE: network.profile(mspId), USER_MSP: user.msp, CHANNEL: 'lab', CHAINCODE: 'majority' };
}
