import { expect } from 'chai';
import { type Flow, nodeNamed, nodeTypes } from '../flows/support/flowFiles';
import { until } from '../flows/support/until';
import { bareFlow } from './support/bareFlow';
import type { Editor } from './support/editor';
import { useSession } from './support/session';

declare const RED: any;

describe('the dialogs', () => {
  const session = useSession(() => ({ flow: [] }));

  const isMarked = (editor: Editor, label: string) => editor.row(label).locator('.input-error:visible').count();
  const saved = async (editor: Editor, type: string) =>
    (await editor.flow()).find((node) => node.type === `rx-endorse-${type}`)!;

  it('gives every node an icon, port labels and help, in one category', async () => {
    const { page } = await session.open([]);
    const palette = page.locator('#red-ui-palette-container-endorsement .red-ui-palette-node');
    expect(await palette.count()).to.equal(nodeTypes.length - 1);

    for (const type of nodeTypes) {
      const { help, definition, icon } = await page.evaluate((name) => {
        const { category, inputs, inputLabels, outputs, outputLabels } = RED.nodes.getType(name);
        return {
          help: RED.nodes.getNodeHelp(name),
          definition: { category, inputs, inputLabels, outputs, outputLabels },
          icon: RED.utils.getNodeIcon(RED.nodes.getType(name)),
        };
      }, type);
      const headings = [...help.matchAll(/<h3>(\w+)/g)].map(([, heading]) => heading).join(' ');
      expect(help.trim(), type).to.match(/^<p>/);
      expect(headings, type).to.match(/^(Inputs )?(Outputs )?Details( References)?$/);
      if (definition.category === 'config') continue;
      expect(icon).to.equal(`icons/rx-endorse/${type}.svg`);
      expect(await (await fetch(session.red.url + icon)).text()).to.include('viewBox="0 0 40 60"');
      expect(headings.includes('Inputs'), type).to.equal(definition.inputs === 1);
      expect(Boolean(definition.inputLabels), type).to.equal(definition.inputs === 1);
      expect(definition.outputLabels, type).to.have.length(definition.outputs);
    }
  });

  it('opens every dialog, and keeps the meaning of properties that a flow leaves out', async () => {
    const editor = await session.open(bareFlow(nodeTypes));
    expect(await editor.complaints()).to.eql(['Function is required']);
    await editor.showSidebar('help');
    for (const type of nodeTypes) {
      await editor.edit(type);
      await editor.screenshot(`dialog - ${type}`);
      await editor.done();
    }
    expect(await editor.complaints()).to.eql(['Function is required']);
    expect(await saved(editor, 'network')).to.include({ kind: 'simulated', preset: 's2', discovery: true });
    expect(await saved(editor, 'endorse')).to.include({ strategy: '', strategyType: 'str', policy: '' });
    expect(await saved(editor, 'events')).to.include({ checkpoint: true, output: 'text' });
    expect(await saved(editor, 'fault')).to.include({ action: '', actionType: 'str' });
    expect(await saved(editor, 'load')).to.include({ autostart: false, shape: 'poisson' });
    expect(await saved(editor, 'select')).to.include({ order: 'eligible-delay', choose: 'all-then-half' });
    expect(await saved(editor, 'budget')).to.include({ budget: '', yieldToLoad: true });
    expect(await saved(editor, 'spares')).to.include({ mayDropChosen: true });
    expect(await saved(editor, 'simulate')).to.include({ scenario: '', scenarioType: 'text' });
    expect(await saved(editor, 'transaction')).to.include({
      arguments: 'payload',
      argumentsType: 'msg',
      transientType: 'none',
    });
  });

  it('checks a policy as it is typed, and says whom it needs', async () => {
    const editor = await session.open(bareFlow(['rx-endorse-endorse']));
    const feedback = editor.dialog.locator('.rx-endorse-policy');
    await editor.edit('rx-endorse-endorse');

    await editor.type('Policy', "AND('Org1MSP.peer', ");
    expect(await feedback.innerText()).to.match(/Invalid policy/);
    expect(await isMarked(editor, 'Policy')).to.equal(1);

    await editor.field('Policy').pressSequentially("OR('Org2MSP.peer', 'Org3MSP.peer'))");
    expect(await feedback.innerText()).to.equal('Needs Org1MSP and (Org2MSP or Org3MSP)');
    expect(await isMarked(editor, 'Policy')).to.equal(0);
    await editor.screenshot('policy');

    await editor.field('Policy').fill('MAJORITY Endorsement');
    await feedback.getByText('Needs 5 of Org1MSP, Org2MSP').waitFor();
    await editor.field('Policy').fill("AND('Org1MSP.peer', 'Org9MSP.peer')");
    await feedback.getByText('too few peers of Org9MSP').waitFor();
    await editor.field('Policy').fill('${POLICY}');
    expect(await feedback.innerText()).to.equal('');

    await editor.type('Policy', 'OR(');
    await editor.done();
    expect((await editor.complaints()).join()).to.include('Invalid policy');
  });

  it('marks a wrong number, unless its field does not apply', async () => {
    const editor = await session.open(bareFlow(['rx-endorse-load']));
    await editor.edit('rx-endorse-load');
    expect(await editor.row('Duty').count()).to.equal(0);
    await editor.field('Shape').selectOption('square');
    await editor.type('Duty', '2');
    await editor.type('Rate', '${RATE}');
    expect([await isMarked(editor, 'Duty'), await isMarked(editor, 'Rate')]).to.eql([1, 0]);
    await editor.done();
    expect(await editor.complaints()).to.eql(['Duty must be a number above 0 up to 1']);

    await editor.edit('rx-endorse-load');
    await editor.field('Shape').selectOption('poisson');
    await editor.done();
    expect(await editor.complaints()).to.eql([]);
  });

  it('takes a decimal comma, and a time with its unit', async () => {
    const editor = await session.open(bareFlow(['rx-endorse-budget', 'rx-endorse-hedge']));
    await editor.edit('budget');
    await editor.type('Budget', '1,5');
    await editor.done();
    await editor.edit('hedge');
    await editor.type('Overdue after', '20 ms');
    await editor.type('Share', '20 ms');
    await editor.done();
    expect(await editor.complaints()).to.eql(['Share must be a number from 0']);
  });

  it('refuses a scenario with a misspelt key', async () => {
    const editor = await session.open(bareFlow(['rx-endorse-simulate']));
    await editor.edit('simulate');
    await editor.dialog.locator('.rx-endorse-code').click();
    await editor.page.keyboard.insertText('laod: 0.2');
    await editor.dialog.locator('.rx-endorse-scenario').getByText('unknown key').waitFor();
    await editor.screenshot('misspelt scenario');
    await editor.done();
    expect((await editor.complaints()).join()).to.include('laod');
  });

  it("ticks a network's policy only if the peers in its dialog can meet it", async () => {
    const editor = await session.open(bareFlow([]));
    const feedback = editor.dialog.locator('.rx-endorse-policy');
    await editor.edit('network');
    await editor.field('Policy').fill("AND('Org1MSP.peer', 'Org2MSP.peer')");
    await feedback.locator('.fa-check').waitFor();
    await editor.field('Layout').selectOption('custom');
    await editor.row('Peers').locator('.red-ui-editableList-addButton').click();
    await feedback.getByText('These peers cannot meet it: too few peers of Org2MSP').waitFor();
    expect(await feedback.locator('.fa-check').count()).to.equal(0);
  });

  it("asks for a scenario's file, and for no MSP id beside a wallet", async () => {
    const seedPeers = [{ address: '127.0.0.1:1' }];
    const editor = await session.open(bareFlow([], { seedPeers, certificateFile: 'user.id' }));
    await editor.edit('network');
    await editor.field('Layout').selectOption('file');
    await editor.done();
    expect(await editor.complaints()).to.eql(['Scenario is required']);
    await editor.edit('network');
    await editor.field('Kind').selectOption('fabric');
    await editor.dialog.getByText('Which peers to ask').click();
    await editor.field('Own peer').selectOption('required');
    await editor.type('Exclude', 'Org3MSP');
    await editor.screenshot('which peers to ask');
    await editor.done();
    expect(await editor.complaints()).to.eql([]);
    expect(await saved(editor, 'network')).to.include({ home: 'required', exclude: 'Org3MSP' });
  });

  it('keeps a value that its menu does not offer', async () => {
    const flow: Flow = bareFlow(['rx-endorse-endorse', 'rx-endorse-stats']);
    Object.assign(nodeNamed(flow, 'endorse'), { strategy: 'rnd-7', strategyType: 'str' });
    Object.assign(nodeNamed(flow, 'stats'), { metric: '${METRIC}' });
    const editor = await session.open(flow);
    for (const name of ['endorse', 'stats']) {
      await editor.edit(name);
      await editor.done();
    }
    expect(await saved(editor, 'endorse')).to.include({ strategy: 'rnd-7' });
    expect(await saved(editor, 'stats')).to.include({ metric: '${METRIC}' });
  });

  it('saves a scenario of several lines, or else where to find one', async () => {
    const editor = await session.open(bareFlow(['rx-endorse-simulate']));
    await editor.edit('rx-endorse-simulate');
    await editor.dialog.locator('.rx-endorse-code').click();
    await editor.page.keyboard.insertText('load: 0.2\nseed: 3');
    await editor.done();
    expect(await saved(editor, 'simulate')).to.include({ scenario: 'load: 0.2\nseed: 3', scenarioType: 'text' });

    await editor.edit('rx-endorse-simulate');
    await editor.row('Scenario').locator('.red-ui-typedInput-type-select').click();
    await editor.page.locator('.red-ui-typedInput-options:visible a[value=file]').click();
    await until('the code editor to hide', () => editor.dialog.locator('.rx-endorse-code').isHidden());
    await editor.type('Scenario', 'mine.yaml');
    await editor.done();
    expect(await saved(editor, 'simulate')).to.include({ scenario: 'mine.yaml', scenarioType: 'file' });
  });
});
