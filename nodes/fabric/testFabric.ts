import { type ChannelReport, inspectChannel, type PeerReport } from '../../lib/fabric/index';
import {
  minimalSubset,
  parsePolicy,
  type ResolvedPolicy,
  resolvePolicy,
  satisfies,
  seededRandom,
} from '../../lib/index';
import type { ConnectionAnswer } from '../contract/routes';
import { required } from '../runtime/values';
import type { Options } from './clientOptions';

/** The sets of endorsers by which two policies are compared. */
const SAMPLES = 200;

/** Tells whether transactions with these options would be endorsed and valid, as far as that shows without making one. */
export async function testFabric(
  options: Options,
  given: string | undefined,
  chaincode: string | undefined,
): Promise<ConnectionAnswer> {
  const channel = required('The channel', given ?? options.profile?.channels[0]);
  const inspect = (policy: Options['policy']): Promise<ChannelReport> =>
    inspectChannel({ ...options, policy, channel, chaincode });
  const [report, onLedger] = await Promise.all([
    inspect(options.policy),
    options.policy && chaincode ? inspect(undefined) : undefined,
  ]);
  const error = faultIn(report, options) ?? (onLedger && weaknessOf(report, onLedger));
  const warnings = [
    ...(report.unmatchedNames ?? []).map((name) => `No peer goes by the name "${name}" in Exclude or Prefer`),
    ...report.peers.flatMap(({ name, blocksBehind }) => (blocksBehind ? `${name} is lagging` : [])),
    ...(chaincode ? [] : ['Name a Contract to have its policy checked']),
    ...(onLedger?.policy?.error && !error
      ? [`Policy could not be compared with the chaincode's own: ${onLedger.policy.error}`]
      : []),
  ];
  const peers = report.peers.map(({ name, mspId, address, reachable, roundTripMs, height, error }) => {
    return { peer: name, mspId, address, reachable, roundTripMs, height, error };
  });
  const { policy, handover } = report;
  return {
    ok: error === undefined,
    peers,
    policy: policy?.policy,
    handover,
    ...(warnings.length > 0 && { warnings }),
    error,
  };
}

function faultIn(
  { error, peers, policy, excludedOrganizations = [] }: ChannelReport,
  options: Options,
): string | undefined {
  const { mspId } = options.identity;
  if (error !== undefined || !peers.some(({ reachable }) => reachable)) {
    const isPlain = options.peers?.some(({ address, tlsRootCert }) => !tlsRootCert && !/^grpcs/i.test(address));
    const hint =
      isPlain && !peers.some(({ reachable }) => reachable) ? '. If the peer uses TLS, give its TLS CA file' : '';
    return (error ?? 'No peer can be reached') + hint;
  }
  if (excludedOrganizations.includes(mspId)) {
    return `Exclude leaves no peer of your own organisation, ${mspId}`;
  }
  if (policy && !policy.satisfiable) {
    return policy.error ?? `The policy cannot be met: too few peers of ${policy.missingOrganizations.join(', ')}`;
  }
  return undefined;
}

/** Says so if the dialog's policy is content with endorsers that the chaincode's own is not. */
function weaknessOf({ policy: own, peers }: ChannelReport, { policy: real }: ChannelReport): string | undefined {
  const [ours, theirs] = [own, real].map((each) => tryToParse(each?.policy));
  const random = seededRandom(1);
  for (let sample = 0; ours && theirs && sample < SAMPLES; sample++) {
    const order = peers.map((peer) => ({ peer, rank: random() })).sort((a, b) => a.rank - b.rank);
    const chosen: readonly PeerReport[] | undefined = minimalSubset(
      ours,
      order.map(({ peer }) => peer),
    );
    if (chosen && !satisfies(theirs, chosen)) {
      const organizations = chosen
        .map(({ mspId }) => mspId)
        .sort()
        .join(' and ');
      return `Policy differs from the chaincode's own, so transactions would be invalid: ${organizations} would not meet ${real?.policy ?? ''}. Leave Policy blank`;
    }
  }
  return undefined;
}

/** An organisation may have a name that Fabric's policy syntax cannot spell. */
function tryToParse(text: string | undefined): ResolvedPolicy | undefined {
  try {
    return text === undefined ? undefined : resolvePolicy(parsePolicy(text), []);
  } catch {
    return undefined;
  }
}
