import { expect } from 'chai';
import fc from 'fast-check';
import { formatPolicy, parsePolicy, PolicyError, policyToJson } from '../../../lib';
import { check, worlds } from '../support';

const peer = (mspId) => ({ kind: 'principal', mspId, role: 'peer' });
const nested = (levels) => `${'OR('.repeat(levels)}'A.peer'${')'.repeat(levels)}`;
const identities = [{ role: { name: 'peer', mspId: 'A' } }, { role: { name: 'admin', mspId: 'B' } }];

function errorOf(source) {
  try {
    parsePolicy(source);
  } catch (error) {
    expect(error).to.be.instanceOf(PolicyError);
    return error;
  }
  return expect.fail('The policy was accepted');
}

describe('parsePolicy', () => {
  it('reads gates as thresholds', () => {
    expect(parsePolicy("AND('A.peer', OutOf(2, 'b.example.com.peer', OR('C-1.peer')))")).to.deep.equal({
      kind: 'gate',
      n: 2,
      rules: [
        peer('A'),
        { kind: 'gate', n: 2, rules: [peer('b.example.com'), { kind: 'gate', n: 1, rules: [peer('C-1')] }] },
      ],
    });
  });

  it('reads a rule over organisations', () => {
    expect(parsePolicy(' majority\tEndorsement\r\n')).to.deep.equal({
      kind: 'implicitMeta',
      rule: 'MAJORITY',
      subPolicy: 'Endorsement',
    });
  });

  it('takes underscores in MSP ids', () => {
    expect(parsePolicy("OR('my_org_.peer')").rules).to.deep.equal([peer('my_org_')]);
  });

  for (const [habit, text] of [
    ['double quotes and backticks', 'OR("A.peer", `B.admin`)'],
    ['curly quotes', 'OR(‘A.peer’, “B.admin”)'],
    ['low and mismatched quotes', 'OR(„A.peer“, ’B.admin")'],
    ['any case in keywords and roles', "oUToF(1, 'A.Peer', 'B.ADMIN')"],
    ['a trailing comma', "OR('A.peer', 'B.admin', )"],
    ['a quoted threshold', "OutOf('1', 'A.peer', 'B.admin')"],
    ['a fraction, cut off', "OutOf(1.7, 'A.peer', 'B.admin')"],
    ['a byte-order mark, CRLF and a no-break space', "\uFEFFOR (\r\n\t'A.peer',\u00A0'B.admin'\r\n)\r\n"],
    ['comments', "// either\nOR('A.peer', // or\n'B.admin') // will do"],
    ['an object', { identities, policy: { '1-of': [{ 'signed-by': 0 }, { 'signed-by': 1 }] } }],
    ['JSON after a byte-order mark', `\uFEFF${JSON.stringify(policyToJson(parsePolicy("OR('A.peer', 'B.admin')")))}`],
    [
      'any case in keys, and quoted numbers',
      { Identities: identities, POLICY: { '1-Of': [{ 'Signed-By': '0' }, { 'signed-by': 1 }] } },
    ],
  ]) {
    it(`takes ${habit}`, () => {
      expect(formatPolicy(parsePolicy(text))).to.equal("OR('A.peer', 'B.admin')");
    });
  }

  describe('says where and what it expected', () => {
    for (const [text, column, expected, found] of [
      ['', 1, 'AND, OR, OutOf, ANY, ALL or MAJORITY', 'the end of the text'],
      ["'A.peer'", 1, 'AND, OR, OutOf', `"'"`],
      ["(OR('A.peer'))", 1, 'AND, OR, OutOf', '"("'],
      ['ANY-thing', 1, 'AND, OR, OutOf', '"ANY-thing"'],
      ['ALL', 4, 'the name of a sub-policy', 'the end of the text'],
      ["OR 'A.peer'", 4, '"("', `"'"`],
      ['OR()', 4, "AND, OR, OutOf or a quoted principal such as 'Org1MSP.peer'", '")"'],
      ['OR(A.peer)', 4, 'AND, OR, OutOf or a quoted principal', '"A.peer"'],
      ["OR('A.peer',,)", 13, 'AND, OR, OutOf or a quoted principal', '","'],
      ["OR('$ORG.peer')", 5, 'an MSP id', '"$"'],
      ["OR('.peer')", 5, 'an MSP id before the role', '".peer"'],
      ["OR('A')", 6, '"." and a role', `"'"`],
      ["OR('A.peer1')", 7, 'a role (member, admin, client, peer or orderer)', '"peer1"'],
      ["OR('A.peer, B.peer')", 11, 'a closing quote', '","'],
      ["OR('A.peer\u200B')", 11, 'a closing quote', '"\\u{200b}"'],
      ["OR('A.peer' 'B.peer')", 13, '"," or ")"', `"'"`],
      ["OR('A.peer'", 12, '"," or ")"', 'the end of the text'],
      ["OR('A.peer'))", 13, 'the end of the policy', '")"'],
      ["OutOf(-1, 'A.peer')", 7, 'the number of rules that must pass', '"-1"'],
      ["OutOf('A.peer')", 8, 'the number of rules that must pass', '"A.peer"'],
      ["OutOf(3, 'A.peer')", 7, 'a threshold of at most 1', '"3"'],
      ["OR(AllOf('A.peer'))", 4, 'AND, OR, OutOf or a quoted principal', '"AllOf"'],
    ]) {
      it(`in ${JSON.stringify(text)}`, () => {
        const { message, offset } = errorOf(text);
        expect(message).to.contain(`Invalid policy at column ${column}: expected ${expected}`);
        expect(message.split(', found ')[1]).to.equal(found);
        expect(offset).to.equal(column - 1);
      });
    }

    it('with the line, whatever its ending', () => {
      for (const end of ['\n', '\r\n', '\r']) {
        expect(errorOf(`OR(${end}  'A.peer',${end}  B)`).message).to.contain('at line 3, column 3');
      }
    });

    for (const [source, message] of [
      [undefined, 'Invalid policy: expected an object, found nothing'],
      [{ policy: {} }, 'at identities: expected a list, found nothing'],
      [{ identities: [{ role: { name: 'boss', mspId: 'A' } }] }, 'at identities[0].role.name: expected a role'],
      [{ identities: [{ role: { name: 'peer' } }] }, 'at identities[0].role.mspId: expected an MSP id'],
      [
        { identities, policy: { '1-of': [{ 'signed-by': 2 }] } },
        'at policy.1-of[0].signed-by: expected an index below 2',
      ],
      [{ identities, policy: { 'signed-by': 0, '1-of': [] } }, 'at policy: expected one key'],
      [{ kind: 'gate', n: -1, rules: [] }, 'at n: expected a whole number, found -1'],
      ['{\n"identities": [', 'Invalid policy JSON: '],
    ]) {
      it(message, () => {
        expect(errorOf(source).message).to.contain(message);
      });
    }
  });

  describe('limits', () => {
    it('allow 100 levels, in every form', () => {
      const policy = parsePolicy(nested(100));
      expect(parsePolicy(policy)).to.deep.equal(policy);
      expect(parsePolicy(policyToJson(policy))).to.deep.equal(policy);
      const deeper = { kind: 'gate', n: 1, rules: [policy] };
      for (const source of [nested(101), deeper, policyToJson(deeper), nested(200_000), 'AllOf('.repeat(100_000)]) {
        expect(errorOf(source).message).to.contain('100 levels of nesting');
      }
    });

    it('allow a million characters', () => {
      const text = `OR(${"'A.peer',".repeat(111_110)})`.padEnd(1_000_000);
      expect(parsePolicy(text).rules).to.have.length(111_110);
      expect(errorOf(`${text} `).message).to.contain('1000001 characters long, and the limit is 1000000');
    });

    it('stop an object that contains itself, or multiplies its parts', () => {
      const loop = { '1-of': [] };
      loop['1-of'].push(loop);
      expect(errorOf({ identities, policy: loop }).message).to.contain('100 levels');
      let vast = { 'signed-by': 0 };
      for (let level = 0; level < 60; level++) vast = { '1-of': [vast, vast] };
      expect(errorOf({ identities, policy: vast }).message).to.contain('more than 200000 rules');
    });

    it('keep the message short, however long the fault', () => {
      for (const filler of [' ', '/', '//\n', '9', '.', 'a', '[', '{"a":']) {
        for (const start of ['', "OR('", 'OutOf(', '{"policy":']) {
          expect(errorOf(start + filler.repeat(150_000)).message).to.have.length.below(250);
        }
      }
    });
  });

  describe('under fuzzing, gives a policy or a one-line PolicyError', () => {
    const { gate, policy } = worlds['mixed roles'];
    const token = fc.constantFrom(
      ...`AND( or( OutOf( AtLeast( ANY ( ) , ' " ’ 'A.peer' . 0 2 1e9 // { } [ ] : null \\`.split(' '),
      ' ',
      '\n',
    );
    const edit = fc.tuple(fc.nat(), fc.nat(4), fc.oneof(token, fc.string({ unit: 'binary', maxLength: 2 })));
    const damaged = (text) =>
      fc
        .tuple(text, fc.array(edit, { minLength: 1, maxLength: 3 }))
        .map(([whole, edits]) =>
          edits.reduce(
            (now, [at, cut, put]) => now.slice(0, at % now.length) + put + now.slice((at % now.length) + cut),
            whole,
          ),
        );
    const key = fc.constantFrom(
      ...'identities policy role name mspId signed-by 1-of kind n rules policies __proto__'.split(' '),
    );
    const values = [
      fc.constantFrom('gate', 'principal', 'combination', 'implicitMeta', 'peer', 0, 1, -1, 0.5, null, undefined, 1n),
    ];

    for (const [name, source] of [
      ['for jumbled tokens', fc.array(token).map((tokens) => tokens.join(''))],
      ['for damaged text', damaged(policy.map(formatPolicy))],
      ['for damaged JSON', damaged(gate.map((each) => JSON.stringify(policyToJson(each))))],
      ['for a damaged policy object', damaged(policy.map((each) => JSON.stringify(each)))],
      ['for any value', fc.anything({ key, values, withMap: true, withSparseArray: true, withNullPrototype: true })],
    ]) {
      it(name, () => {
        check(1000, source, (each) => {
          let parsed;
          try {
            parsed = parsePolicy(each);
          } catch (error) {
            return error instanceof PolicyError && /^\P{C}{1,250}$/u.test(error.message);
          }
          return JSON.stringify(parsePolicy(parsed)) === JSON.stringify(parsed);
        });
      });
    }
  });
});
