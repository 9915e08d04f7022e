import fs from 'node:fs';
import { expect } from 'chai';
import { restoreSavedFlow, savedFlow } from '../compat/savedFlow';
import { scratchFolder } from '../flows/support/nodeRed';
import { useSession } from './support/session';

declare const RED: any;

describe('a flow saved by the first release, in the editor', () => {
  const ours = savedFlow.filter(({ type }) => type.startsWith('rx-endorse-'));
  let userDir: string;

  before(() => restoreSavedFlow((userDir = scratchFolder())));
  const session = useSession(() => ({ userDir }));
  after(() => fs.rmSync(userDir, { recursive: true }));

  it('has only nodes and properties that the editor still knows', async () => {
    const { page } = await session.open();
    for (const node of ours) {
      const properties = await page.evaluate((name) => Object.keys(RED.nodes.getType(name).defaults), node.type);
      expect([...properties, 'id', 'type', 'z', 'x', 'y', 'wires'], node.type).to.include.members(Object.keys(node));
    }
  });

  it('is valid, and comes through its dialogs unchanged', async () => {
    const editor = await session.open();
    for (const { id } of ours) {
      await editor.edit(id);
      await editor.done();
    }
    const exported = await editor.flow();
    expect(await editor.complaints()).to.eql([]);
    for (const node of ours) {
      expect(exported.find(({ id }) => id === node.id)).to.deep.include(node);
    }
  });
});
