import { expect } from 'chai';
import { exampleNames, nodeNamed, readExample } from '../flows/support/flowFiles';
import { until } from '../flows/support/until';
import { useSession } from './support/session';

describe('the examples in the editor', () => {
  const session = useSession();

  it('opens on the race, with its three strategies charted', async () => {
    const editor = await session.open();
    await until('three lines', async () => (await editor.sidebar.locator('svg path').count()) === 3);
    expect(await editor.sidebar.locator('li span').allInnerTexts()).to.eql(['adaptive', 'gateway', 'OPEN']);
    expect(await editor.sidebar.locator('tbody tr').count()).to.equal(6);
    await editor.page
      .locator('.red-ui-flow-node-status-label', { hasText: /^gateway .* ms, OPEN .* ms, adaptive .* ms$/ })
      .waitFor();
    await session.red.shown('summary', ({ count }) => count > 60);
    await editor.page.locator('.red-ui-flow-node-button-button').last().click();
    await editor.sidebar.getByText('Org2MSP, hang').waitFor();
    await session.red.shown('summary', ({ p95Ms }) => p95Ms >= 1000);
    await editor.page.locator('.red-ui-flow-node-status-label', { hasText: 'restored' }).waitFor();
    await editor.screenshot('race');
  });

  it('imports each from the menu, with nothing invalid', async () => {
    const editor = await session.open([]);
    for (const name of exampleNames) {
      await editor.importExample(name);
      await editor.screenshot(`example - ${name}`);
    }
    const menu = editor.page.locator('#red-ui-clipboard-dialog-import-tab-examples');
    expect(await menu.textContent())
      .to.include('Load sweep')
      .and.not.match(/apps|scenarios/);
    expect(await editor.flow()).to.have.length.at.least(exampleNames.flatMap(readExample).length);
    expect(await editor.complaints()).to.eql([]);
  });

  it('imports, edits and deploys one, and shows the result', async () => {
    const editor = await session.open([]);
    await editor.importExample('OPEN races RND-half');
    await editor.edit('RND-half');
    await editor.type('Name', 'everyone');
    await editor.choose('Strategy', /^all/);
    await editor.type('Policy', "AND('Org2MSP.peer', 'Org3MSP.peer')");
    await editor.done();
    await editor.deploy();

    expect(nodeNamed(await session.red.get('flows'), 'everyone')).to.include({ strategy: 'all', strategyType: 'str' });
    const { shares } = await session.red.shown(
      'summary',
      (summary) => summary.shares.length === 2 && summary.shares[0].share === 0.5,
    );
    expect(shares.map(({ peer }: any) => peer)).to.have.members(['peer0.org2', 'peer0.org3']);
    await editor.sidebar.getByText('everyone').waitFor();
    await editor.showSidebar('debug');
    await editor.page.locator('.red-ui-debug-msg', { hasText: 'everyone' }).first().waitFor();
  });

  it("lists the open tab's networks first", async () => {
    const editor = await session.open(['Hedge a late reply', 'OPEN drawn from its parts'].flatMap(readExample));
    const first = editor.sidebar.locator('h3').first();
    await first.getByText('Three peers').waitFor();
    await editor.page.locator('.red-ui-tab', { hasText: 'OPEN drawn' }).click();
    await first.getByText('Eight peers in a row').waitFor();
  });

  it('shows a peer that hangs in the sidebar', async () => {
    const editor = await session.open(readExample('A peer hangs and recovers'));
    await editor.sidebar.getByText('Org1MSP, hang').waitFor();
    await editor.screenshot('hang');
  });
});
