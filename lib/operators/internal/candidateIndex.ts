import { formatPolicy } from '../../policy/parse/formatPolicy';
import { minimalSubset } from '../../policy/search/minimalSubset';
import { parsePolicy } from '../../policy/parse/parsePolicy';
import type { Policy, ResolvedPolicy } from '../../policy/policy';
import { countsTowards, missingOrganizations } from '../../policy/search/principals';
import { resolvePolicy } from '../../policy/evaluate/resolvePolicy';
import { EndorsementError } from '../../core/endorsementError';
import type { Peer } from '../../core/peer';
import { type EndorsementRequest, mayAsk } from '../../core/request';
import { type Candidate, toCandidate } from '../../core/selection';

const MAX_CACHED_POLICIES = 64;
const MAX_QUOTED_POLICY_LENGTH = 200;

/** A policy, and the peers that can count towards it. */
export interface PolicyCandidates {
  readonly policy: ResolvedPolicy;
  readonly candidates: readonly Candidate[];
}

/** The peers known at one moment. Works out, once for each policy, which of them are candidates. */
export class CandidateIndex {
  readonly #peers: readonly Peer[];
  readonly #organizations: readonly string[];
  readonly #byPolicy = new Map<Policy | string, PolicyCandidates>();

  constructor(peers: readonly Peer[], organizations: readonly string[]) {
    this.#peers = peers;
    this.#organizations = organizations;
  }

  /** @throws EndorsementError if the peers that `request` allows can never meet the policy. */
  candidatesFor(request: EndorsementRequest, source: Policy | string): PolicyCandidates {
    const field = this.#byPolicy.get(source) ?? this.#add(source);
    if (!request.peers) {
      return field;
    }
    return checked(
      field.policy,
      this.#peers.filter((peer) => mayAsk(request, peer)),
    );
  }

  #add(source: Policy | string): PolicyCandidates {
    if (this.#peers.length === 0 && this.#organizations.length === 0) {
      throw new EndorsementError('unsatisfiable', 'No peers are known');
    }
    const isParsed = typeof source === 'object' && 'kind' in source;
    const policy = resolvePolicy(isParsed ? source : parsePolicy(source), this.#organizations);
    const field = checked(policy, this.#peers);
    if (this.#byPolicy.size >= MAX_CACHED_POLICIES) {
      this.#byPolicy.clear();
    }
    this.#byPolicy.set(source, field);
    return field;
  }
}

function checked(policy: ResolvedPolicy, peers: readonly Peer[]): PolicyCandidates {
  if (!minimalSubset(policy, peers)) {
    throw unsatisfiable(policy, peers);
  }
  return { policy, candidates: peers.filter((peer) => countsTowards(policy, peer)).map(toCandidate) };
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
