import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import {
  formatPolicy,
  minimalSubset,
  parsePolicy,
  PolicyError,
  policyToJson,
  resolvePolicy,
  satisfies,
} from '../../../lib';

const file = join(__dirname, '../../../../shared/policy-vectors.json');

/** What both of Fabric's parsers refuse and we read, with our reading. */
const kinder = {
  'msp-id-4': "OR('Org1_MSP.peer', 'Org2_MSP.peer')",
  'keyword-case-5': "OutOf(2, 'A.peer', 'B.peer', 'C.peer')",
  'curly-quotes-1': "OR('Org1.member', 'Org2.member')",
  'bad-principal-2': "OR('Org1MSP.peer')",
  'malformed-7': 'MAJORITY Endorsement',
  'implicit-meta-11': 'MAJORITY Endorsement',
  'implicit-meta-13': 'MAJORITY Endorsement',
};

const fromTree = ({ n, rules, mspId, role }) =>
  rules ? { kind: 'gate', n, rules: rules.map(fromTree) } : { kind: 'principal', mspId, role };

function checkCases(policy, cases) {
  for (const { endorsers, satisfied, satisfiable } of cases) {
    const label = JSON.stringify(endorsers);
    expect(satisfies(policy, endorsers), label).to.equal(satisfied);
    const subset = minimalSubset(policy, endorsers);
    if (satisfiable || subset) expect(subset && satisfies(policy, subset), label).to.equal(true);
  }
}

function checkRefused({ id, policy }) {
  if (id in kinder) expect(formatPolicy(parsePolicy(policy))).to.equal(kinder[id]);
  else expect(() => parsePolicy(policy)).to.throw(PolicyError, /^Invalid policy at column \d+: expected .+, found .+$/);
}

describe("Fabric's own verdicts", () => {
  if (!existsSync(file)) {
    console.warn("Skipping Fabric's own verdicts on policies: ../shared/policy-vectors.json is absent.");
    it.skip('need ../shared/policy-vectors.json');
    return;
  }
  const { vectors, implicitMeta } = JSON.parse(readFileSync(file, 'utf8'));

  for (const vector of vectors) {
    it(vector.id, () => {
      const tree = vector.tree ?? vector.fabric315.tree;
      if (tree === undefined || vector.kind === 'expression-quirk') checkRefused(vector);
      else expect(parsePolicy(vector.policy)).to.deep.equal(fromTree(tree));
      if (!vector.accepted) return;

      const policy = parsePolicy(vector.json);
      expect(policy).to.deep.equal(fromTree(tree));
      expect(policyToJson(policy)).to.deep.equal(vector.json);
      expect(parsePolicy(formatPolicy(policy))).to.deep.equal(policy);
      checkCases(policy, vector.cases);
    });
  }

  for (const vector of implicitMeta) {
    it(vector.id, () => {
      if (!vector.accepted) return checkRefused(vector);
      const rule = parsePolicy(vector.policy);
      expect(rule).to.deep.equal({ kind: 'implicitMeta', rule: vector.rule, subPolicy: vector.subPolicy });
      const subPolicies = Object.entries(vector.orgs).map(([mspId, text]) => [mspId, text && parsePolicy(text)]);
      const policy = resolvePolicy(rule, new Map(subPolicies));
      expect(policy.n).to.equal(vector.threshold);
      checkCases(policy, vector.cases);
    });
  }
});
