import { expect } from 'chai';
import { formatReport } from '../../lib/cli/peers/formatReport';
import { verdictOn } from '../../lib/cli/peers/verdict';

const label = (mspId: string, address: string) => ({ mspId, address, name: address });
const up = { ...label('A', 'a:7051'), reachable: true, height: 12, roundTripMs: 2.345, chaincodes: ['basic'] };
const down = { ...label('B', 'b:7051'), reachable: false, error: 'connection refused' };
const met = { chaincode: 'basic', policy: "OR('A.peer', 'B.peer')", satisfiable: true, missingOrganizations: ['B'] };
const unmet = { ...met, satisfiable: false };
const unknown = { chaincode: 'basic', satisfiable: false, missingOrganizations: [], error: 'it is not defined' };

describe('the report of rx-endorse peers', () => {
  it('has a line for each peer, and the verdict on the policy', () => {
    const bare = { ...label('C', 'c:7051'), reachable: true, chaincodes: [], error: 'access denied' };
    expect(formatReport({ channel: 'lab', peers: [up, down, bare], policy: met }).split('\n')).to.deep.equal([
      'organisation  address  height  round trip  state',
      '------------  -------  ------  ----------  --------------------------------',
      'A             a:7051       12      2.3 ms  up',
      'B             b:7051        -           -  unreachable: connection refused',
      'C             c:7051        -           -  up, without basic: access denied',
      '',
      "Policy of basic: OR('A.peer', 'B.peer')",
      'It can be met, with no peer of B.',
    ]);
  });

  it('shows names where they differ from addresses', () => {
    expect(formatReport({ channel: 'lab', peers: [{ ...up, name: 'first' }] })).to.match(/^A +first +a:7051 /m);
  });

  it("keeps a peer's words from steering the terminal", () => {
    const peers = [{ ...down, error: 'no\n\x1b[2J' }];
    const text = formatReport({ channel: 'lab', peers, policy: { ...met, policy: '\x1b[2J' } });
    expect(text).to.contain('unreachable: no [2J').and.not.contain('\x1b');
  });

  for (const [name, report, exitCode, problem] of [
    ['a peer is down', { peers: [up, down], policy: met }, 2, '1 of 2 peers cannot be reached'],
    ['all are down', { peers: [down], policy: unmet }, 1, 'no peer of lab can be reached'],
    ['discovery failed', { peers: [up], error: 'access denied' }, 1, 'access denied'],
    ['the policy is unmet', { peers: [up, down], policy: unmet }, 1, 'the policy of basic cannot be met'],
    ['the policy is unknown', { peers: [up], policy: unknown }, 1, 'the policy of basic is unknown: it is not defined'],
  ] as const) {
    it(`ends with status ${exitCode} when ${name}`, () => {
      expect(verdictOn({ channel: 'lab', ...report })).to.deep.equal({ exitCode, problem });
    });
  }

  it('finds no fault when all is well', () => {
    expect(verdictOn({ channel: 'lab', peers: [up], policy: met })).to.equal(undefined);
  });
});
