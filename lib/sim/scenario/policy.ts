import type { Peer } from '../../core/peer';
import { byName } from '../../input/byName';
import { minimalSubset } from '../../policy/search/minimalSubset';
import { parsePolicy } from '../../policy/parse/parsePolicy';
import type { ResolvedPolicy } from '../../policy/policy';
import { missingOrganizations } from '../../policy/search/principals';
import { resolvePolicy } from '../../policy/evaluate/resolvePolicy';
import { listed } from './listed';
import type { Settings } from './scenario';
import { blaming, refuse } from './settingError';

/** The scenario's policy over its organisations. One that its peers can never meet is refused. */
export function policyOf(settings: Settings, peers: readonly Peer[]): ResolvedPolicy {
  const mspIds = [...new Set(peers.map(({ mspId }) => mspId))].sort(byName);
  const policy = blaming(['policy'], () => resolvePolicy(parsePolicy(settings.policy), mspIds));
  if (minimalSubset(policy, peers)) return policy;
  const missing = missingOrganizations(policy, peers);
  const cause = missing.length > 0 ? `: too few endorsers of ${listed(missing)}` : '';
  return refuse(['policy'], `the peers of ${listed(mspIds)} can never meet it${cause}`);
}
