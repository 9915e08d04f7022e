import { common, msp } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import fc from 'fast-check';
import type { SignaturePolicy } from '../../../lib';
import { decodeSignaturePolicy } from '../../../lib/fabric';
import { bytesOf, make, policyEnvelope } from '../support/messages';

const { policy: policies } = fc.letrec<{ policy: SignaturePolicy }>((tie) => ({
  policy: fc.oneof(
    { maxDepth: 4 },
    fc.record(
      {
        kind: fc.constant('principal'),
        mspId: fc.constantFrom('', 'Org1MSP', 'Örg.二', 'x'.repeat(200)),
        role: fc.constantFrom('member', 'admin', 'client', 'peer', 'orderer'),
      },
      { noNullPrototype: true },
    ),
    fc.record(
      { kind: fc.constant('gate'), n: fc.nat(4), rules: fc.array(tie('policy'), { maxLength: 4 }) },
      { noNullPrototype: true },
    ),
  ),
}));
const encode = (policy: SignaturePolicy) => policyEnvelope(policy).serializeBinary();

describe('decodeSignaturePolicy', () => {
  it('gives back any policy that was encoded', () => {
    fc.assert(
      fc.property(policies, (policy) => void expect(decodeSignaturePolicy(encode(policy))).to.eql(policy)),
      { seed: 1 },
    );
  });

  it('gives a policy or its own error for damaged bytes', () => {
    const property = fc.property(policies, fc.nat(), fc.nat(255), fc.boolean(), (policy, at, byte, cut) => {
      const bytes = encode(policy);
      bytes[at % bytes.length] = byte;
      let outcome: string;
      try {
        outcome = decodeSignaturePolicy(cut ? bytes.subarray(0, at % bytes.length) : bytes).kind;
      } catch (error) {
        outcome = (error as Error).message;
      }
      expect(outcome).to.match(/^(principal|gate|Cannot read the SignaturePolicyEnvelope: .*)$/s);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  it('names what it cannot read', () => {
    const rule = make(common.SignaturePolicy, { signedBy: 0 });
    const unit = make(msp.MSPPrincipal, { principalClassification: msp.MSPPrincipal.Classification.ORGANIZATION_UNIT });
    const nested = (depth: number): SignaturePolicy => ({
      kind: 'gate',
      n: 0,
      rules: depth > 0 ? [nested(depth - 1)] : [],
    });
    const decode = (fields) => () => decodeSignaturePolicy(bytesOf(common.SignaturePolicyEnvelope, fields));
    expect(decode({})).to.throw('a rule is missing');
    expect(decode({ rule })).to.throw('names identity 0, and there are 0');
    expect(decode({ rule, identities: [unit] })).to.throw('not a role');
    expect(() => decodeSignaturePolicy(encode(nested(101)))).to.throw(/nest|recursion/i);
  });
});
