import { expect } from 'chai';
import '../../examples/apps/nearestWithBackup.spec';
import { runNode } from '../support/runNode';

describe('the example app', () => {
  it('takes the answer of two of three HTTP servers', async () => {
    const { stdout, stderr } = await runNode(['-r', 'tsx/cjs', 'examples/apps/twoOfThree.ts']);

    expect({ stdout, stderr }).to.deep.equal({ stdout: 'lima says 42, pune says 42\n', stderr: '' });
  });

  it('runs its own strategy in the simulator, with fewer requests than the built-in ones', async () => {
    const { stdout, stderr } = await runNode(['-r', 'tsx/cjs', 'examples/apps/compare.ts']);
    const rows = [...stdout.matchAll(/^(.+): [\d.]+ ms with ([\d.]+) requests$/gm)];

    expect(stderr).to.equal('');
    expect(rows.map(([, name]) => name)).to.deep.equal(['nearest-with-backup', 'open', 'adaptive']);
    expect(Number(rows[0][2])).to.be.within(1, 1.5);
  });
});
