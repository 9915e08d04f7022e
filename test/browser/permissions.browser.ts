import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { readExample, root } from '../flows/support/flowFiles';
import { scratchFolder } from '../flows/support/nodeRed';
import { useSession } from './support/session';

describe('an editor below a path, for a user who may only read', () => {
  let userDir: string;

  before(() => (userDir = scratchFolder()));
  const session = useSession(() => ({
    userDir,
    flow: readExample('OPEN races RND-half'),
    command: [
      ...[process.execPath, require.resolve('node-red/red.js'), '--userDir', userDir],
      ...['--settings', path.join(root, 'dist/nodes/scripts/settings.js')],
      ...['--define', `nodesDir=${root}`],
      ...['--define', 'httpAdminRoot=/admin'],
      ...['--define', 'adminAuth={"type":"credentials","users":[],"default":{"permissions":"read"}}'],
    ],
  }));
  after(() => fs.rmSync(userDir, { recursive: true }));

  it('shows the sidebar, and says why it cannot test a connection', async () => {
    const editor = await session.open();
    await editor.showSidebar('rx-endorse');
    await editor.sidebar.getByText('RND-half').waitFor();
    await editor.edit('rx-endorse-network');
    await editor.dialog.getByRole('button', { name: 'Test connection' }).click();
    await editor.dialog.getByText('You do not have permission for this.').waitFor();
    expect(editor.problems.splice(0).join('\n')).to.match(/^.*401.*\/admin\/rx-endorse\/test-connection.*$/);
  });
});
