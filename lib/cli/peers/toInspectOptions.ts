import type { InspectOptions, Profile } from '../../fabric';
import { InputError } from '../../input/inputError';
import type { PeersFlags } from './flags';
import { profileOf, toNetworkOptions } from './toNetworkOptions';

/** Checks the flags against each other, and reads the files that they name. */
export async function toInspectOptions(flags: PeersFlags): Promise<InspectOptions> {
  const { chaincode, policy, timeout } = flags;
  const profile = await profileOf(flags);
  if (policy !== undefined && chaincode === undefined) throw new InputError('--policy needs --chaincode');
  const channel = flags.channel ?? onlyChannelOf(profile);
  return { channel, chaincode, timeoutMs: timeout, ...(await toNetworkOptions(flags, profile)) };
}

function onlyChannelOf(profile: Profile | undefined): string {
  const [only, ...others] = profile?.channels ?? [];
  if (only === undefined) throw new InputError('give --channel');
  if (others.length > 0) throw new InputError(`give --channel: the profile has ${[only, ...others].join(', ')}`);
  return only;
}
