import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { useFolder } from '../../support/files';

const main = join(__dirname, '../../../dist/lib/cli/main.js');

describe('rx-endorse simulate', () => {
  const { path, write } = useFolder();
  const env = () => ({ ...process.env, XDG_CACHE_HOME: path('cache') });

  function simulate(args: string[], input = '', nodeFlags = []) {
    return new Promise((resolve) => {
      const done = (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr });
      execFile(process.execPath, [...nodeFlags, main, 'simulate', ...args], { env: env() }, done).stdin.end(input);
    });
  }

  it('prints a table, with no figures for an overloaded run', async () => {
    const scenario = `{name: "a\\e[2Jb", transactions: 2000, strategies: [dslm], sweep: {load: [0.5, 12]},
      faults: [{kind: hang, peer: 1, fromMs: 1e9}]}`;
    const { code, stdout, stderr } = await simulate([write('s.yaml', scenario)]);
    expect([code, stderr]).to.deep.equal([0, '']);
    expect(stdout).to.match(
      /^a \[2Jb\n\nload +strategy +mean ms +± +p50 ms +p99 ms +requests\/tx +gain over DSLM +failed\n/,
    );
    expect(stdout).to.match(/^0\.5 +dslm +2\d\.\d\d .* 1\.00 +0% +0$/m);
    expect(stdout).to.match(/^12 +dslm +overloaded +- +- +- +1\.00 +- +0$/m);
    expect(stdout).to.include('A fault starts after the last transaction');
  });

  it('prints JSON for a scenario on standard input', async () => {
    const { stdout } = await simulate(['-', '--json'], '{"transactions": 500, "strategies": ["rnd-half"]}');
    const [result] = JSON.parse(stdout).results;
    expect(result).to.include({ strategy: 'rnd-half', requestsPerTransaction: 4, failed: 0 });
    expect(result.p50Ms).to.be.below(result.p99Ms);
  });

  it('fails with one line that names the cause', async () => {
    const file = write('bad.yaml', 'laod: 1');
    const stderr = `error: ${file}, line 1: laod: unknown key; did you mean "load"?\n`;
    expect(await simulate([file, '--json'])).to.deep.equal({ code: 1, stdout: '', stderr });
  });

  for (const flag of ['--report', '--resume']) {
    it(`does not take the next flag for the path of ${flag}`, async () => {
      const { code, stderr } = await simulate(['-', flag, '--json'], 'transactions: 10');
      expect(code).to.equal(1);
      expect(stderr).to.include(`'--json' is invalid. Expected a path`);
    });
  }

  it('says so when a run outgrows the memory', async () => {
    const flood = '{transactions: 1e6, load: 1e6, strategies: [all]}';
    // Node 24's young generation alone is large enough for this run.
    const { code, stderr } = await simulate(['-'], flood, ['--max-old-space-size=48', '--max-semi-space-size=2']);
    expect(code).to.equal(1);
    expect(stderr).to.match(/^error: a run of all ran out of memory: .*\n$/);
  });

  it('keeps the finished runs when interrupted, and resumes from them', async () => {
    const args = [main, 'simulate', write('long.yaml', 'strategies: [dslm]\nsweep: {transactions: [100, 1e7]}')];
    const cache = path('cache/rx-endorse');
    const hasRun = () =>
      existsSync(cache) &&
      readdirSync(cache).some((name) => readFileSync(join(cache, name), 'utf8').includes('meanMs'));

    async function interrupted(ready) {
      const child = spawn(process.execPath, [...args, '--workers', '1'], { env: env() });
      let stderr = '';
      child.stderr.on('data', (chunk) => (stderr += chunk));
      const closed = once(child, 'close');
      while (child.exitCode === null && !ready(stderr)) await setTimeout(50);
      child.kill('SIGINT');
      return { code: (await closed)[0], stderr };
    }

    const first = await interrupted(hasRun);
    expect(first.code).to.equal(130);
    expect(first.stderr).to.match(/^error: interrupted; .* runs are kept/);
    expect((await interrupted((stderr) => stderr !== '')).stderr).to.include('Resuming: 1 of 2 runs are already done.');
  });
});
