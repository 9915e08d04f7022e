import { expect } from 'chai';
import { runCommand } from '../support/runNode';

async function output(flags) {
  const { code, stdout, stderr } = await runCommand('model', ...flags.split(' '));
  expect([code, stderr]).to.deep.equal([0, '']);
  return stdout;
}

describe('rx-endorse model', () => {
  it('prints each choice and the best', async () => {
    expect((await output('--peers 4 --needed 2 --load 1,2 --mean-ms 4')).split('\n')).to.deep.equal([
      '2 out of 4 at load 1.2, with a mean computation time of 4 ms',
      '',
      'asked  utilisation  latency ms  over best',
      '-----  -----------  ----------  ---------',
      '    2        60.0%       15.00       best',
      '    3        90.0%       33.33    +122.2%',
      '    4       120.0%    unstable',
      '',
      'Best: ask 2 of 4, for a mean latency of 15.00 ms.',
      '',
    ]);
  });

  it('prints JSON, here for one choice beside the best', async () => {
    const best = { asked: 4, utilization: 0.5, stable: true, latencyMs: 5 };
    expect(JSON.parse(await output('--load 1 --asked 8 --json'))).to.deep.equal({
      version: 1,
      peers: 8,
      needed: 1,
      load: 1,
      meanMs: 10,
      best,
      choices: [best, { asked: 8, utilization: 1, stable: false, latencyMs: null }],
    });
  });

  it('lists a bounded number of choices, with both ends and the best', async () => {
    const { choices } = JSON.parse(await output('--peers 100000 --load 1 --json'));
    expect(choices).to.have.length(129);
    expect(choices.map(({ asked }) => asked)).to.include.members([1, 50_000, 100_000]);
  });

  it('says what load the peers could bear', async () => {
    expect(await output('--needed 2 --load 5')).to.contain('No choice is stable: the load must stay below 4.');
  });

  it('has help', async () => {
    expect(await output('--help')).to.contain('--mean-ms <ms>');
  });

  for (const [flags, cause] of [
    ['--load high', 'Expected a number'],
    ['--needed 9', 'needed must be a whole number from 1 to 8, not 9'],
    ['--asked 0', 'asked must be a whole number from 1 to 8, not 0'],
  ]) {
    it(`fails in one line for ${flags}`, async () => {
      const { code, stdout, stderr } = await runCommand('model', ...flags.split(' '));
      expect([code, stdout]).to.deep.equal([1, '']);
      expect(stderr)
        .to.match(/^error: .+\n$/)
        .and.contain(cause);
    });
  }
});
