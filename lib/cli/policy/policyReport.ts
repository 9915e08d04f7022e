import { formatPolicy, formatPrincipal } from '../../policy/parse/formatPolicy';
import { parsePolicy } from '../../policy/parse/parsePolicy';
import type { Policy, ResolvedPolicy } from '../../policy/policy';
import { PolicyError } from '../../policy/policyError';
import { type PolicyJson, policyToJson } from '../../policy/parse/policyToJson';
import { resolvePolicy } from '../../policy/evaluate/resolvePolicy';
import { peerStandardForm, standardForm } from '../../policy/search/standardForm';
import { organizationsOf, partsOf } from '../../policy/tree';
import { type Excerpt, excerpt } from './excerpt';
import { type Verdict, verdictOn } from './verdict';

/** Each gate is analysed with all that lies within it, so the work grows with the rules times their depth. */
const MAX_WEIGHT = 300_000;

export interface PolicyQuestions {
  readonly endorsers?: readonly string[];
  readonly organizations?: readonly string[];
  /** In each organisation. */
  readonly peers?: number;
  readonly limit: number;
}

/** What `rx-endorse policy --json` prints. A rule without its organisations has only the first three fields. */
export interface PolicyReport {
  readonly version: 1;
  readonly text: string;
  readonly tree: Policy;
  readonly organizations?: readonly string[];
  /** Null if that form cannot express the policy. */
  readonly json?: PolicyJson | null;
  readonly standardForm?: Excerpt;
  readonly peerStandardForm?: Excerpt;
  readonly verdict?: Verdict;
}

export function policyReport(source: string, questions: PolicyQuestions): PolicyReport {
  const { endorsers, organizations, peers, limit } = questions;
  const parsed = parsePolicy(source);
  const text = formatPolicy(parsed);
  if (parsed.kind === 'implicitMeta' && organizations === undefined) {
    if (endorsers === undefined && peers === undefined) return { version: 1, text, tree: parsed };
    throw new PolicyError(`${text} depends on the channel's organisations: give --organizations`);
  }
  const policy = resolvePolicy(parsed, organizations ?? []);
  if (weightOf(policy, 0) > MAX_WEIGHT) {
    throw new PolicyError(`The policy is too large to explain: the depths of its rules add up to over ${MAX_WEIGHT}`);
  }
  return {
    version: 1,
    text,
    tree: policy,
    organizations: organizationsOf(policy),
    json: jsonOf(policy),
    standardForm: excerpt(standardForm(policy), formatPrincipal, limit),
    peerStandardForm: peers === undefined ? undefined : overPeers(policy, peers, limit),
    verdict: endorsers && verdictOn(policy, endorsers),
  };
}

function weightOf(policy: ResolvedPolicy, depth: number): number {
  if (policy.kind === 'principal') return depth;
  return partsOf(policy).reduce((sum, part) => sum + weightOf(part, depth + 1), depth);
}

function overPeers(policy: ResolvedPolicy, each: number, limit: number): Excerpt {
  const peers = organizationsOf(policy).flatMap((mspId) =>
    Array.from({ length: each }, (_, index) => ({ mspId, name: `${mspId}/${index + 1}` })),
  );
  return excerpt(peerStandardForm(policy, peers), ({ name }) => name, limit);
}

function jsonOf(policy: ResolvedPolicy): PolicyJson | null {
  try {
    return policyToJson(policy);
  } catch (error) {
    if (error instanceof PolicyError) return null;
    throw error;
  }
}
