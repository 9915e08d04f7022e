import { expect } from 'chai';
import { type Flow, nodeNamed, readExample } from '../flows/support/flowFiles';
import { until } from '../flows/support/until';
import { bareFlow } from './support/bareFlow';
import type { Editor } from './support/editor';
import { useSession } from './support/session';

/** A steady load on one peer, and for each of these settings a fault node with a button of the same name. */
function flowWith(faults: Record<string, object>): Flow {
  const flow = bareFlow(['rx-endorse-load', 'rx-endorse-endorse', 'rx-endorse-stats'], {
    preset: 'custom',
    customPeers: [{ name: 'only' }],
  });
  Object.assign(nodeNamed(flow, 'load'), { autostart: true, rate: 20, wires: [['endorse-node']] });
  Object.assign(nodeNamed(flow, 'endorse'), { wires: [['stats-node'], ['stats-node']] });
  Object.assign(nodeNamed(flow, 'stats'), { windowMs: 1000 });
  const buttons = Object.entries(faults).flatMap(([name, settings], index) => {
    const [id, place] = [`fault-${index}`, { z: 'tab', y: 260 + 70 * index }];
    const fault = { id, type: 'rx-endorse-fault', network: 'network-node', peer: 'only', ...settings };
    return [
      { id: `button-${index}`, type: 'inject', name, props: [], repeat: '', ...place, x: 160, wires: [[id]] },
      { ...fault, ...place, x: 380, wires: [[]] },
    ];
  });
  return [...flow, ...buttons];
}

function status(editor: Editor, id: string, text: string | RegExp): Promise<void> {
  return editor.page.locator(`[id="${id}"] .red-ui-flow-node-status-label`, { hasText: text }).waitFor();
}

describe('the editor when things fail', () => {
  const session = useSession(() => ({ flow: [] }));

  it('shows in the sidebar and the statuses that every request fails, and that they succeed again', async () => {
    const flow = flowWith({ crash: { action: 'crash' }, restore: { action: 'restore' } });
    const editor = await session.open(flow);
    await status(editor, 'endorse-node', /ms/);
    await session.red.press(flow, 'crash');
    await editor.sidebar.locator('.rx-endorse-bad', { hasText: /endorse: \d+ failed.*unavailable/ }).waitFor();
    await status(editor, 'stats-node', /^endorse failed$|^failed$/);
    await status(editor, 'endorse-node', 'unavailable');
    expect(await editor.sidebar.locator('.rx-endorse-cross').count()).to.be.above(0);
    expect(await editor.sidebar.locator('tbody tr').innerText())
      .to.include('crash')
      .and.not.match(/\d ms/);
    await editor.screenshot('everything fails');

    await session.red.press(flow, 'restore');
    await editor.sidebar.locator('.rx-endorse-warning', { hasText: /endorse: \d+ failed/ }).waitFor();
    await status(editor, 'endorse-node', /ms, \d+% failed/);
    await status(editor, 'fault-0', 'restored');
  });

  it('shows the worst of overlapping faults, and lets a timed one end only itself', async () => {
    const flow = flowWith({
      slow: { action: 'slow', factor: 2 },
      crash: { action: 'crash', durationMs: 8000 },
      blip: { action: 'slow', factor: 3, durationMs: 200 },
    });
    const editor = await session.open(flow);
    for (const name of ['slow', 'crash', 'blip']) await session.red.press(flow, name);
    await status(editor, 'fault-2', 'restored');
    await editor.sidebar.getByText('Org1MSP, crash').waitFor();
    await editor.screenshot('overlapping faults');
    await editor.sidebar.getByText('Org1MSP, slow').waitFor();
    await status(editor, 'fault-1', 'restored');
    await status(editor, 'fault-0', 'slow');
  });

  it('shows a network that cannot connect', async () => {
    const editor = await session.open(bareFlow(['rx-endorse-endorse'], { kind: 'fabric', profileFile: 'absent.yaml' }));
    await editor.sidebar.locator('.rx-endorse-bad', { hasText: 'absent.yaml' }).waitFor();
    await status(editor, 'endorse-node', 'bad network');
    expect(await editor.sidebar.innerText()).not.to.include('No requests');
  });

  it('marks the node of a drawing that lacks a wire, and logs the mistake once', async () => {
    const flow = readExample('OPEN drawn from its parts');
    const probe = flow.find(({ type }) => type === 'rx-endorse-probe')!;
    probe.wires = [[]];
    const editor = await session.open(flow);
    await status(editor, probe.id, 'leads nowhere');
    await until('failures', async () => (await session.red.networks())[0].series[0]?.lastError);
    await editor.sidebar.getByText('has no wire that leads on').waitFor();
    await editor.screenshot('a missing wire');
    expect(session.red.log.match(/has no wire that leads on/g)).to.have.length(1);
  });
});
