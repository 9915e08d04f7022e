import { execFileSync } from 'node:child_process';
import { expect } from 'chai';
import { numbered, quoted } from '../policy/support';
import { ROOT, runCommand } from '../support/runNode';

const trap = "AND(OR(AND('A.peer', 'B.peer'), 'C.peer'), 'A.peer')";

async function output(...args) {
  const { code, stdout, stderr } = await runCommand('policy', ...args);
  expect([code, stderr]).to.deep.equal([0, '']);
  return stdout;
}

const report = async (...args) => JSON.parse(await output(...args, '--json'));

describe('rx-endorse policy', () => {
  it('prints the text, the tree, the standard form and the verdict', async () => {
    expect((await output(trap.toLowerCase(), '--endorsers', 'a,b,c,D')).split('\n')).to.deep.equal([
      "AND(OR(AND('a.peer', 'b.peer'), 'c.peer'), 'a.peer')",
      '',
      'AND (2 of 2)',
      '├─ OR (1 of 2)',
      '│  ├─ AND (2 of 2)',
      '│  │  ├─ a.peer',
      '│  │  └─ b.peer',
      '│  └─ c.peer',
      '└─ a.peer',
      '',
      'Standard form, any one of:',
      '  a.peer AND a.peer AND b.peer',
      '  a.peer AND c.peer',
      '',
      'Fails: a.peer, b.peer, c.peer, D.peer',
      '  Fabric would accept, in this order: a.peer, c.peer',
      '  Not in the policy: D.peer',
      '',
    ]);
  });

  it('prints JSON', async () => {
    const role = (mspId, name) => ({ role: { name, mspId } });
    const text = "OR('a.com.peer', 'B.admin')";
    expect(await report(text, '--peers', '2', '--endorsers', "'B.Admin' a.com", '--endorsers', 'B')).to.deep.equal({
      version: 1,
      text,
      tree: {
        kind: 'gate',
        n: 1,
        rules: [
          { kind: 'principal', mspId: 'a.com', role: 'peer' },
          { kind: 'principal', mspId: 'B', role: 'admin' },
        ],
      },
      organizations: ['a.com', 'B'],
      json: {
        identities: [role('a.com', 'peer'), role('B', 'admin')],
        policy: { '1-of': [{ 'signed-by': 0 }, { 'signed-by': 1 }] },
      },
      standardForm: { statements: [['a.com.peer'], ['B.admin']], complete: true },
      peerStandardForm: { statements: [['a.com/1'], ['a.com/2']], complete: true },
      verdict: {
        endorsers: ['B.admin', 'a.com.peer', 'B.peer'],
        passes: true,
        minimalSubset: ['B.admin'],
        missingOrganizations: [],
        ignored: ['B.peer'],
      },
    });
  });

  it('resolves a rule, and names who is missing', async () => {
    const text = await output('MAJORITY', 'Endorsement', '--organizations', 'A,B,C', '--endorsers', 'B');
    expect(text).to.contain('AtLeast (2 of 3)').and.contain('Too few endorsers of: A, C');
  });

  it('asks for the organisations of a rule', async () => {
    expect(await output('ANY Endorsement')).to.contain('--organizations');
  });

  it('prints only the start of a vast standard form', async () => {
    const { standardForm, peerStandardForm } = await report('MAJORITY Endorsement', '--organizations=64', '--peers=4');
    for (const { statements, complete } of [standardForm, peerStandardForm]) {
      expect([statements.length, statements[0].length, complete]).to.deep.equal([20, 33, false]);
    }
  });

  it('tells a form that the limit cuts from one that just fits', async () => {
    expect(await output(trap, '--limit', '1')).to.contain('raise --limit');
    expect(await output(trap, '--limit', '2')).not.to.contain('raise --limit');
  });

  it('still gives the verdict where the form cannot be found', async () => {
    const all = quoted(numbered(64));
    const text = await output(`OR(OutOf(33, ${all}), OutOf(32, ${all}))`, '--endorsers', numbered(33).join());
    expect(text).to.contain('overlap too much').and.contain('Passes: Org1.peer').and.contain('Enough: Org1.peer');
  });

  it('says so when nothing can pass', async () => {
    expect(await output("OutOf(2, 'A.peer')")).to.contain('no set of signatures passes');
  });

  it('reads UTF-16 from standard input, and keeps names from steering the terminal', () => {
    const json = { identities: [{ role: { name: 'peer', mspId: 'A\u001B[2J' } }], policy: { 'signed-by': 0 } };
    const input = Buffer.from(`\uFEFF${JSON.stringify(json)}\r\n`, 'utf16le');
    const args = ['dist/lib/cli/main.js', 'policy', '-', '--peers', '1', '--endorsers', 'B'];
    const text = execFileSync(process.execPath, args, { cwd: ROOT, input, encoding: 'utf8' });
    expect(text).to.contain("OR('A\\u{1b}[2J.peer')").and.not.contain('\u001B');
  });

  it('has help', async () => {
    expect(await output('--help')).to.contain('--endorsers <list>');
  });

  for (const [args, cause] of [
    [[], 'missing required argument'],
    [["OR(\n'A.pear')"], 'line 2, column 4: expected a role'],
    [['ANY Endorsement', '--endorsers', 'A'], 'give --organizations'],
    [['ANY Endorsement', '--organizations', '0'], 'from 1 to 10000'],
    [[`${'OR('.repeat(90)}${quoted(numbered(4000))}${')'.repeat(90)}`], 'too large to explain'],
    [[trap, '--limit', '1.5'], 'Expected a whole number'],
  ]) {
    it(`fails in one line: ${cause}`, async () => {
      const { code, stdout, stderr } = await runCommand('policy', ...args);
      expect([code, stdout]).to.deep.equal([1, '']);
      expect(stderr)
        .to.match(/^error: .+\n$/)
        .and.contain(cause);
    });
  }
});
