import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { promisify } from 'node:util';
import { expect } from 'chai';
import settings from '../../nodes/scripts/settings';
import { readExample } from './support/flowFiles';
import { launcher, NodeRed, scratchFolder } from './support/nodeRed';
import { until } from './support/until';

describe('npm run flows', () => {
  const edited = [{ id: 'mine', type: 'tab', label: 'My own' }];
  let userDir: string;
  let red: NodeRed;

  async function failureOf(...args: string[]): Promise<{ code: number; stdout: string; stderr: string }> {
    return promisify(execFile)(process.execPath, [launcher, '--user-dir', userDir, ...args]).then(
      () => expect.fail('It started'),
      (failure) => failure,
    );
  }

  before(async () => {
    userDir = scratchFolder();
    red = await NodeRed.start({ userDir });
  });

  after(async () => {
    await red?.stop();
    fs.rmSync(userDir, { recursive: true });
  });

  it('prints an address on 127.0.0.1, where the race is running', async () => {
    expect(red.url).to.match(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(await red.get('flows')).to.eql(readExample('Three strategies and a frozen peer'));
    await until('all three strategies', async () => (await red.networks())[0]?.series.length === 3);
    expect(red.errors).to.eql([]);
  });

  it('listens to no other machine, and calls none', async () => {
    expect(settings.uiHost).to.equal('127.0.0.1');
    const { telemetryEnabled, editorTheme } = await red.get('settings');
    expect(telemetryEnabled).to.equal(false);
    expect(editorTheme.palette.catalogues).to.eql([]);
  });

  it('says when its port is taken, or is no port', async () => {
    const [taken, wrong] = await Promise.all([failureOf('--port', new URL(red.url).port), failureOf('--port', 'x')]);
    expect([taken.code, wrong.code]).to.eql([1, 1]);
    expect(taken.stdout).to.include('port in use');
    expect(wrong.stderr).to.include('0 to 65535');
  });

  it("keeps the user's flows from one start to the next", async () => {
    await red.deploy(edited);
    await red.stop();
    red = await NodeRed.start({ userDir });
    expect(await red.get('flows')).to.eql(edited);
  });
});
