import { readFileSync } from 'node:fs';
import path from 'node:path';
import { msp } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import fc from 'fast-check';
import { parsePolicy, PolicyError } from '../../../lib';
import { ROLES } from '../../../lib/policy/roles';

/** What `configtxlator proto_decode` of Fabric 2.5 or 3.1 printed. */
const sample = (name: string) =>
  readFileSync(path.join(__dirname, `../../fixtures/configtxlator/${name}.json`), 'utf8');
const signedBy = (principal: unknown) => ({ identities: [{ principal }], rule: { signed_by: 0 } });
const TEXT = "AND('Org1MSP.peer', OR('Org2MSP.member', 'Org3MSP.admin'))";

describe("parsePolicy on configtxlator's JSON", () => {
  for (const [name, meaning] of Object.entries({
    'signature-policy-envelope': TEXT,
    'application-policy': TEXT,
    policy: TEXT,
    'config-policy-signature': TEXT,
    'implicit-meta-policy': 'ANY Readers',
    'config-policy-implicit-meta': 'MAJORITY Endorsement',
    'accept-all': { kind: 'gate', n: 0, rules: [] },
  })) {
    it(`reads ${name}, as text and as an object`, () => {
      expect(parsePolicy(sample(name))).to.eql(parsePolicy(meaning));
      expect(parsePolicy(JSON.parse(sample(name)))).to.eql(parsePolicy(meaning));
    });

    it(`reads ${name} in camel case and without its default values`, () => {
      const isDefault = (key, value) =>
        ['ROLE', 'MEMBER', 'ANY', '', '0'].includes(String(value)) && key !== 'signedBy';
      const camel = sample(name).replace(/_([a-z])/g, (_, letter) => letter.toUpperCase());
      const terse = JSON.parse(camel, (key, value) => (isDefault(key, value) ? undefined : value));
      expect(parsePolicy(terse)).to.eql(parsePolicy(meaning));
    });
  }

  it('decodes any role that protobuf encodes', () => {
    const mspIds = fc.string({ unit: 'grapheme', minLength: 1, maxLength: 100, size: 'max' });
    const decodes = fc.property(mspIds, fc.nat(ROLES.length - 1), (mspId, number) => {
      const role = new msp.MSPRole();
      role.setMspIdentifier(mspId);
      role.setRole(number as 0);
      const parsed = parsePolicy(signedBy(Buffer.from(role.serializeBinary()).toString('base64')));
      const name = Object.keys(msp.MSPRole.MSPRoleType).find((key) => msp.MSPRole.MSPRoleType[key] === number);
      expect(parsed).to.eql({ kind: 'principal', mspId, role: name!.toLowerCase() });
    });
    fc.assert(decodes, { seed: 1 });
  });

  it('overlooks an identity that no rule uses', () => {
    const { identities } = JSON.parse(sample('organization-unit'));
    const policy = { identities: [...identities, { principal: { msp_identifier: 'A' } }], rule: { signed_by: 1 } };
    expect(parsePolicy(policy)).to.eql({ kind: 'principal', mspId: 'A', role: 'member' });
  });

  const loop = { n_out_of: { n: 1, rules: [] as object[] } };
  loop.n_out_of.rules.push(loop);
  for (const [source, message] of [
    [sample('organization-unit'), /at identities\[0]\.principal_classification: expected ROLE.*"ORGANIZATION_UNIT"/],
    [
      `{ "policy": { "type": 1, "value": ${sample('identity')} } }`,
      /at policy\.value\.identities\[0]\.principal_classification: expected ROLE.*"IDENTITY"/,
    ],
    [sample('application-policy-reference'), /at channel_config_policy_reference: expected a policy, not the name/],
    [{ type: 2, value: {} }, /at type: expected 1 \(a signature policy\) or 3/],
    [{ rule: 'MOST', sub_policy: 'Admins' }, /at rule: expected ANY, ALL or MAJORITY, found "MOST"/],
    [{ rule: { signed_by: 0 } }, /at rule\.signed_by: expected an index below 0/],
    [{ rule: {} }, /at rule: expected either "signed_by" or "n_out_of"/],
    [{ rule: loop }, /more than 100 levels/],
    ...['', '!', 'CgdPcmcx', 'CgFBEA==', 'CgFBEAk=', 'CgFBEAMA', 'CgH/'].map(
      (base64) =>
        [signedBy(base64), new RegExp(`principal: expected an MSPRole in base64, found "${base64}"`)] as const,
    ),
  ] as const) {
    it(`says ${message.source}`, () => {
      expect(() => parsePolicy(source)).to.throw(PolicyError, message);
    });
  }
});
