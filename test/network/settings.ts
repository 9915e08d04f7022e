import type { Network } from './network';
import type { Environment } from './programs';

/** What the example and the manual's commands read from the environment. */
export function settingsOf(network: Network): Environment {
  const { mspId, user } = network.organizations[0]!;
  return { PROFILE: network.profile(mspId), MSP_ID: mspId, USER_MSP: user.msp, CHANNEL: 'lab', CHAINCODE: 'majority' };
}

/** For a proxy of the first organisation, on a free port, whose only seed is the first peer. */
export function proxyFlagsOf(network: Network, who: 'user' | 'admin' = 'admin'): string[] {
  const [{ address, tlsCa, organization }] = network.peers;
  const identity = ['--msp-id', organization.mspId, '--user', organization[who].msp];
  return ['--listen', '127.0.0.1:0', '--peer', address, '--tls-ca', tlsCa, ...identity];
}
