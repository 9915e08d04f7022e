import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { TestNetwork } from '../fabric/support/testNetwork';
import { writeFabricFiles } from '../flows/support/fabric';
import { nodeNamed, readExample } from '../flows/support/flowFiles';
import { until } from '../flows/support/until';
import { bareFlow } from './support/bareFlow';
import type { Editor } from './support/editor';
import { useSession } from './support/session';

const MARKUP = '<img src=x onerror="throw 1">';

describe('the network dialog and the sidebar', () => {
  const session = useSession(() => ({ flow: [] }));
  let fabric: TestNetwork;

  before(async () => (fabric = await TestNetwork.start({ peersPerOrganization: 1 })));
  after(() => fabric.close());

  async function testConnection(editor: Editor): Promise<string> {
    const result = editor.dialog.locator('.rx-endorse-test-result');
    await editor.dialog.getByRole('button', { name: 'Test connection' }).click();
    await result.getByText('Connecting…').waitFor({ state: 'detached' });
    return result.innerText();
  }

  async function addRow(editor: Editor, list: string, cells: Record<string, string>): Promise<void> {
    await editor.row(list).locator('.red-ui-editableList-addButton').click();
    for (const [heading, text] of Object.entries(cells)) {
      await editor.row(list).getByLabel(heading, { exact: true }).last().fill(text);
    }
  }

  it('edits custom peers, and tests them before they are deployed', async () => {
    const editor = await session.open(bareFlow(['rx-endorse-endorse']));
    await editor.edit('network');
    await editor.field('Layout').selectOption('custom');
    expect(await testConnection(editor)).to.include('Peers is required');
    await addRow(editor, 'Peers', { Name: 'near', 'One way, ms': '2' });
    await addRow(editor, 'Peers', { 'MSP id': 'FarMSP', 'One way, ms': '-1' });
    await editor.done();
    expect(await editor.complaints()).to.include('Peers row 2: One way, ms must be a number from 0');

    await editor.edit('network');
    await editor.row('Peers').getByLabel('One way, ms').last().fill('30');
    expect(await testConnection(editor)).to.match(/Reached 2 of 2 peers[^]*near[^]*4\.0 ms[^]*peer2 FarMSP\s+60\.0 ms/);
    await editor.screenshot('custom peers');
    await editor.done();
    expect(await editor.complaints()).to.eql([]);
    await editor.deploy();
    await editor.sidebar.getByText('FarMSP').waitFor();
  });

  it('makes a working flow from the palette, with nothing typed', async () => {
    const editor = await session.open([]);
    const { page } = editor;
    await page.locator('.red-ui-palette-node[data-palette-type="rx-endorse-endorse"]').hover();
    await page.mouse.down();
    await page.mouse.move(500, 300, { steps: 5 });
    await page.mouse.up();
    expect((await editor.complaints()).join()).to.include('Network');

    await editor.edit('rx-endorse-endorse');
    await page.locator('#node-input-btn-network-add').click();
    expect(await testConnection(editor)).to.include('Reached 8 of 8 peers');
    await editor.done();
    await editor.done();
    await editor.deploy();
    await page.locator('.red-ui-flow-node-status-label', { hasText: 'ready' }).waitFor();
    await editor.sidebar.getByText('peer0.org8').waitFor();
  });

  it('moves the race to Fabric, with a pasted key that is stored whole and never shown again', async () => {
    const { cert, key } = fabric.user();
    const secretLine = key.split('\n')[1]!;
    const { profileFile } = writeFabricFiles(fabric, session.red.userDir);
    const race = readExample('OPEN races RND-half');
    race.find(({ type }) => type === 'rx-endorse-load')!.rate = 2;
    let editor = await session.open(race);

    await editor.edit('rx-endorse-network');
    await editor.type('Name', 'Lab');
    await editor.field('Kind').selectOption('fabric');
    await editor.field('Profile').fill('absent.json');
    await editor.field('Channel').fill('lab');
    await editor.field('Contract').fill('majority');
    expect(await testConnection(editor)).to.include('absent.json');
    await editor.field('Profile').fill(path.basename(profileFile));
    for (const [label, pem] of Object.entries({ Certificate: cert, 'Private key': key })) {
      await editor.row(label).getByRole('button', { name: 'Paste' }).click();
      await editor.field(label).fill(pem);
    }
    await editor.dialog.getByText('What endorse and pending nodes propose').click();
    await editor.field('Function').fill('noop');
    expect(await testConnection(editor)).to.include('Reached 3 of 3 peers');
    await editor.done();

    const sent = editor.page.waitForRequest((request) => request.url().endsWith('/flows'));
    await editor.deploy();
    expect(nodeNamed((await sent).postDataJSON().flows, 'Lab').credentials).to.include({
      certificate: cert,
      privateKey: key,
    });
    await until('endorsements from Fabric', async () => {
      const [network] = await session.red.networks();
      return network?.kind === 'fabric' && network.peers.some(({ share }) => share > 0);
    });
    expect(JSON.stringify(await editor.flow())).not.to.include(secretLine);

    editor = await session.open();
    await editor.edit('Lab');
    expect(await editor.field('Private key').getAttribute('placeholder')).to.match(/^Stored/);
    expect(await editor.page.locator('#node-config-input-privateKey').inputValue()).to.equal('__PWRD__');
    expect(await testConnection(editor)).to.include('Reached 3 of 3 peers');
    await editor.screenshot('fabric');
    await editor.type('Name', 'Lab again');
    await editor.done();
    await editor.deploy();

    fabric.peer('peer0.org3').kill();
    await editor.edit('Lab again');
    expect(await testConnection(editor)).to.match(/2 of 3 peers[^]*unreachable/);
    await editor.screenshot('fabric, a peer down');
    for (const file of ['flows.json', 'flows_cred.json']) {
      expect(fs.readFileSync(path.join(session.red.userDir, file), 'utf8')).not.to.include(secretLine);
    }
    expect(session.red.log).not.to.include(secretLine);
    await fabric.heal();
  });

  it('keeps a key that is pasted in place of its path out of the flow', async () => {
    const { key } = fabric.user();
    const editor = await session.open(
      bareFlow([], { kind: 'fabric', ...writeFabricFiles(fabric, session.red.userDir), channel: 'lab' }),
    );
    await editor.edit('network');
    await editor.field('Private key').fill(key);
    await editor.done();
    expect(nodeNamed(await editor.flow(), 'network').privateKeyFile).to.equal('');

    await editor.edit('network');
    expect(await editor.field('Private key').getAttribute('placeholder')).to.match(/^Stored/);
    await editor.row('Private key').getByRole('button', { name: 'Use a file' }).click();
    expect(await testConnection(editor)).to.include('The private key is missing');
  });

  it('takes a key out of any other field, and forgets a test once the settings change', async () => {
    const key = Buffer.from(fabric.user().key).toString('base64');
    const editor = await session.open(
      bareFlow([], { kind: 'fabric', ...writeFabricFiles(fabric, session.red.userDir), channel: 'lab' }),
    );
    await editor.edit('network');
    expect(await testConnection(editor)).to.include('Reached');
    await editor.field('Profile').fill(key);
    await editor.dialog.getByText('That looked like a private key').waitFor();
    expect(await editor.dialog.innerText()).not.to.include('Reached');
    await editor.screenshot('a key as the profile');
    await editor.done();
    expect(JSON.stringify(await editor.flow())).not.to.include(key.slice(60, 90));
  });

  it('shows markup in names and errors as text', async () => {
    const customPeers = [{ name: `peer ${MARKUP}`, mspId: `msp${MARKUP}` }];
    const flow = bareFlow(['rx-endorse-load', 'rx-endorse-endorse'], {
      name: `network ${MARKUP}`,
      preset: 'custom',
      customPeers,
    });
    Object.assign(nodeNamed(flow, 'load'), { autostart: true, wires: [['endorse-node']] });
    Object.assign(nodeNamed(flow, 'endorse'), { name: `source ${MARKUP}`, wires: [[], []] });
    flow.push({
      id: 'broken',
      type: 'rx-endorse-network',
      kind: 'fabric',
      profileFile: `file ${MARKUP}`,
      strategy: MARKUP,
    });
    flow.push({ ...nodeNamed(flow, `source ${MARKUP}`), id: 'stranded', name: '', network: 'broken', y: 200 });
    const editor = await session.open(flow);
    const images = editor.page.locator('img[src=x]');

    for (const prefix of ['network ', 'peer ', 'msp', 'source ', 'file ']) {
      await editor.sidebar.getByText(prefix + MARKUP).waitFor();
    }
    await editor.screenshot('markup');
    await editor.edit('network-node');
    expect(await testConnection(editor)).to.include(`peer ${MARKUP}`);
    await editor.field('Policy').fill(MARKUP);
    await editor.field('Policy').blur();
    await editor.field('Policy').hover();
    await editor.page.locator('.red-ui-popover', { hasText: 'Invalid policy' }).waitFor();
    expect(await images.count()).to.equal(0);
    await editor.done();

    await editor.edit('endorse-node');
    await editor.field('Policy').fill('ANY Endorsement');
    await editor.dialog.getByText(`Needs msp${MARKUP}`).waitFor();
    expect(await images.count()).to.equal(0);
    await editor.done();

    await editor.edit('broken');
    expect(await testConnection(editor)).to.include(`file ${MARKUP}`);
    expect(await images.count()).to.equal(0);
  });

  it('polls only while the sidebar shows', async () => {
    const editor = await session.open([]);
    await editor.sidebar.getByText('Deploy a flow with a network').waitFor();
    await editor.showSidebar('info');
    // Counted in the page, since news of a request reaches the test later than it is made.
    await editor.page.evaluate(
      "polls = 0; $.ajaxPrefilter(({ url }) => void (polls += url.includes('rx-endorse/networks')))",
    );
    await editor.page.clock.runFor(5000);
    expect(await editor.page.evaluate('polls')).to.equal(0);
    await editor.showSidebar('rx-endorse');
    await until('a poll', () => editor.page.evaluate('polls'));
  });
});
