import { expect } from 'chai';
import '../../examples/apps/nearestWithBackup.spec';
import { runNode } from '../support/runNode';

describe('the example app', () => {
  it('reads from three of five HTTP servers, and leaves no request open at the hung one', async () => {
    const { stdout, stderr } = await runNode(['-r', 'tsx/cjs', 'examples/apps/quorumRead.ts']);

    expect(stderr).to.equal('');
    expect(stdout).to.match(/^(42 from (http:\S+, ){3}in \d+ ms with [345] requests\n){50}No request is left open.\n$/);
  });

  it('runs its own strategy in the simulator, with fewer requests than the built-in ones', async () => {
    const { stdout, stderr } = await runNode(['-r', 'tsx/cjs', 'examples/apps/compare.ts']);
    const rows = [...stdout.matchAll(/^(.+): [\d.]+ ms with ([\d.]+) requests$/gm)];

    expect(stderr).to.equal('');
    expect(rows.map(([, name]) => name)).to.deep.equal(['nearest-with-backup', 'open', 'adaptive']);
    expect(Number(rows[0][2])).to.be.within(1, 1.5);
  });
});
