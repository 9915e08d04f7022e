import { expect } from 'chai';
import { formatPolicy, parsePolicy, PolicyError, policyToJson } from '../../../lib';
import { check, read, worlds } from '../support';

describe('formatPolicy', () => {
  it('prints the spelling that every Fabric release reads', () => {
    const policy = parsePolicy('outof(2,“A.Peer”,or("B.admin",),outof(2,`C.peer`,`D.peer`))');
    expect(formatPolicy(policy)).to.equal("OutOf(2, 'A.peer', OR('B.admin'), AND('C.peer', 'D.peer'))");
  });

  it('puts a gate around a lone principal', () => {
    expect(formatPolicy({ kind: 'principal', mspId: 'A', role: 'peer' })).to.equal("OR('A.peer')");
  });

  it('prints a rule, resolved or not', () => {
    expect(formatPolicy(parsePolicy('any  Endorsement'))).to.equal('ANY Endorsement');
    expect(formatPolicy(read('MAJORITY Endorsement', [...'ABC']))).to.equal("AtLeast(2, 'A.peer', 'B.peer', 'C.peer')");
    expect(parsePolicy(formatPolicy(read('ALL Endorsement')))).to.deep.equal(read('ALL Endorsement'));
  });

  it('never lets an MSP id pass for further rules or lines', () => {
    const text = formatPolicy({ kind: 'principal', mspId: "A.peer',\n’B", role: 'peer' });
    expect(text).to.equal("OR('A.peer\\u{27},\\u{a}\\u{2019}B.peer')");
    expect(() => parsePolicy(text)).to.throw(PolicyError);
  });

  it('is read back as the same policy', () => {
    check(300, worlds['mixed roles'].policy, (policy) => {
      expect(parsePolicy(formatPolicy(policy))).to.deep.equal(policy);
    });
  });
});

describe('policyToJson', () => {
  it('numbers inner gates first, and repeats identities, as Fabric does', () => {
    const role = (mspId, name) => ({ role: { name, mspId } });
    expect(policyToJson(parsePolicy("AND('A.peer', OR('B.admin', 'A.peer'))"))).to.deep.equal({
      identities: [role('B', 'admin'), role('A', 'peer'), role('A', 'peer')],
      policy: { '2-of': [{ 'signed-by': 2 }, { '1-of': [{ 'signed-by': 0 }, { 'signed-by': 1 }] }] },
    });
  });

  it('turns a resolved rule into a threshold', () => {
    const json = policyToJson(read('MAJORITY Endorsement', [...'ABC']));
    expect(parsePolicy(json)).to.deep.equal(parsePolicy("OutOf(2, 'A.peer', 'B.peer', 'C.peer')"));
  });

  it('keeps what text cannot hold', () => {
    const rules = [
      { kind: 'principal', mspId: 'Société A', role: 'peer' },
      { kind: 'gate', n: 0, rules: [] },
    ];
    const policy = { kind: 'gate', n: 9, rules };
    expect(parsePolicy(policyToJson(policy))).to.deep.equal(policy);
  });

  it('refuses what a threshold would get wrong', () => {
    expect(() => policyToJson(parsePolicy('ANY Endorsement'))).to.throw(PolicyError, "the channel's organisations");
    expect(() => policyToJson(read("AllOf('A.peer', OR('A.peer', 'B.peer'))"))).to.throw(PolicyError, 'name "A"');
  });

  it('is read back as the same policy', () => {
    check(300, worlds['mixed roles'].gate, (policy) => {
      expect(parsePolicy(JSON.stringify(policyToJson(policy)))).to.deep.equal(policy);
    });
  });
});
