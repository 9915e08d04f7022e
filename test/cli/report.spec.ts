import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { useFolder } from '../support/files';
import { ROOT, runCommand } from '../support/runNode';

describe('rx-endorse simulate --report', () => {
  const { path: inFolder } = useFolder();
  const scenario = '{"transactions": 300, "strategies": ["open"]}';
  before(() => fs.writeFileSync(inFolder('study.json'), scenario));
  const simulate = (out: string) =>
    runCommand('simulate', inFolder('study.json'), '--workers', '0', '--json', '--report', inFolder(out));

  it('writes a page and its data beside a scenario of the same name', async () => {
    const { code, stdout, stderr } = await simulate('study.html');
    expect([code, stderr]).to.deep.equal([0, `Report: ${inFolder('study.html')}\n`]);
    expect(fs.readdirSync(inFolder())).to.include.members(
      ['html', 'json', 'results.json', 'results.csv', 'peers.csv'].map((ending) => `study.${ending}`),
    );
    expect(fs.readFileSync(inFolder('study.json'), 'utf8')).to.equal(scenario);
    expect(JSON.parse(fs.readFileSync(inFolder('study.results.json'), 'utf8'))).to.deep.equal(JSON.parse(stdout));
  });

  it('makes a folder of any other name', async () => {
    await simulate('new/folder');
    expect(fs.readdirSync(inFolder('new/folder'))).to.include.members(['report.html', 'report.results.json']);
  });

  it('refuses a place that it cannot write to before it runs', async () => {
    expect(await simulate('study.json')).to.deep.equal({
      code: 1,
      stdout: '',
      stderr: `error: ${inFolder('study.json')}: cannot write the report: a file has the name of this folder\n`,
    });
  });
});

describe('rx-endorse reproduce', () => {
  const { path: inFolder } = useFolder();

  /** Interrupts the command as soon as it has kept one more run than there were, and gives what it said. */
  async function interrupted(): Promise<{ code: number; stderr: string }> {
    const cache = inFolder('rx-endorse');
    const kept = () =>
      (fs.existsSync(cache) ? fs.readdirSync(cache) : []).flatMap((file) =>
        fs.readFileSync(`${cache}/${file}`, 'utf8').split('\n').slice(1),
      ).length;
    const before = kept();
    const child = spawn(
      process.execPath,
      ['dist/lib/cli/main.js', 'reproduce', '--quick', '--workers', '1', '--out', inFolder('out')],
      {
        cwd: ROOT,
        env: { ...process.env, XDG_CACHE_HOME: inFolder() },
        timeout: 50_000,
      },
    );
    let stderr = '';
    child.stderr.on('data', (chunk) => (stderr += chunk));
    const closed = once(child, 'close');
    while (kept() === before && child.exitCode === null && !child.killed) await setTimeout(20);
    child.kill('SIGINT');
    return { code: (await closed)[0], stderr };
  }

  it('resumes after an interruption', async () => {
    const first = await interrupted();
    expect(first.code).to.equal(130);
    expect(first.stderr).to.match(/^error: interrupted; \d+ of \d+ runs are kept/);
    expect((await interrupted()).stderr).to.match(/^Resuming: [1-9]\d* of \d+ runs are already done/);
  });

  it('refuses a folder that it cannot make before it runs', async () => {
    fs.writeFileSync(inFolder('file'), '');
    const { code, stderr } = await runCommand('reproduce', '--out', inFolder('file/out'));
    expect([code, stderr]).to.deep.equal([
      1,
      `error: ${inFolder('file/out')}: cannot write the report: a file has the name of a folder above it\n`,
    ]);
  });
});
