import { formatPolicy } from '../../policy/parse/formatPolicy';
import { minimalSubset } from '../../policy/search/minimalSubset';
import { parsePolicy } from '../../policy/parse/parsePolicy';
import type { Policy, ResolvedPolicy } from '../../policy/policy';
import { countsTowards, missingOrganizations } from '../../policy/search/principals';
import { anyPeers } from '../../policy/evaluate/anyPeers';
import { resolvePolicy } from '../../policy/evaluate/resolvePolicy';
import { snapshotOf } from '../../policy/snapshot';
import { EndorsementError } from '../../core/endorsementError';
import type { Peer } from '../../core/peer';
import { type EndorsementRequest, mayAsk } from '../../core/request';
import { type Candidate, toCandidate } from '../../core/selection';
import { withHome } from './homePolicy';
import { inGoodStanding } from './standing';

const MAX_CACHED_POLICIES = 64;
const MAX_QUOTED_POLICY_LENGTH = 200;

/** A policy, and the peers that can count towards it. */
export interface PolicyCandidates {
  readonly policy: ResolvedPolicy;
  readonly candidates: readonly Candidate[];
}

type PolicySource = Policy | string | number;

interface Entry extends PolicyCandidates {
  readonly canBeMet: boolean;
}

/** The peers known at one moment. Works out, once for each policy, which of them are candidates. */
export class CandidateIndex {
  readonly #peers: readonly Peer[];
  readonly #organizations: readonly string[];
  readonly #byPolicy = new Map<PolicySource, Entry>();

  constructor(peers: readonly Peer[], organizations: readonly string[]) {
    this.#peers = peers;
    this.#organizations = organizations;
  }

  /** @throws EndorsementError if the peers that `request` allows can never meet the policy. */
  candidatesFor(request: EndorsementRequest, source: PolicySource): PolicyCandidates {
    const key = typeof source === 'object' && 'kind' in source ? snapshotOf(source) : source;
    const usual = this.#byPolicy.get(key) ?? this.#add(key);
    const { peers, standing, home } = request;
    if (!peers && !standing && !home && usual.canBeMet) {
      return usual;
    }
    const allowed = this.#peers.filter((peer) => mayAsk(request, peer));
    const needsHome = home && (!home.excusedBy || allowed.some(({ mspId }) => mspId === home.mspId));
    const policy = needsHome ? withHome(usual.policy, home.mspId) : usual.policy;
    if (!minimalSubset(policy, allowed)) {
      throw typeof source === 'number' && allowed.length < source
        ? new EndorsementError('unsatisfiable', `The policy needs ${source} peers, and ${allowed.length} may be asked`)
        : unsatisfiable(policy, allowed);
    }
    const counting = allowed.filter((peer) => countsTowards(policy, peer));
    return { policy, candidates: inGoodStanding(request, policy, counting).map(toCandidate) };
  }

  #add(source: PolicySource): Entry {
    if (this.#peers.length === 0 && this.#organizations.length === 0) {
      throw new EndorsementError('unsatisfiable', 'No peers are known');
    }
    const policy = snapshotOf(this.#resolve(source));
    const candidates = this.#peers.filter((peer) => countsTowards(policy, peer)).map(toCandidate);
    const entry = { policy, candidates, canBeMet: minimalSubset(policy, this.#peers) !== undefined };
    if (this.#byPolicy.size >= MAX_CACHED_POLICIES) {
      this.#byPolicy.clear();
    }
    this.#byPolicy.set(source, entry);
    return entry;
  }

  #resolve(source: PolicySource): ResolvedPolicy {
    if (typeof source === 'number') {
      return anyPeers(source, this.#peers);
    }
    const isParsed = typeof source === 'object' && 'kind' in source;
    return resolvePolicy(isParsed ? source : parsePolicy(source), this.#organizations);
  }
}

export function describeShortage(policy: ResolvedPolicy, missing: readonly string[]): string {
  const text = formatPolicy(policy);
  const quoted = text.length > MAX_QUOTED_POLICY_LENGTH ? `${text.slice(0, MAX_QUOTED_POLICY_LENGTH)}…` : text;
  const cause = missing.length > 0 ? `too few peers of ${missing.join(', ')}` : 'Fabric accepts no set of them';
  return `The peers that may be asked cannot meet ${quoted}: ${cause}`;
}

function unsatisfiable(policy: ResolvedPolicy, peers: readonly Peer[]): EndorsementError {
  const missing = missingOrganizations(policy, peers);
  return new EndorsementError('unsatisfiable', describeShortage(policy, missing), { missingOrganizations: missing });
}
