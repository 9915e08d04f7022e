// Needs the npm registry: installs the packed package beside each supported Node-RED, outside the checkout.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { bareFlow } from '../browser/support/bareFlow';
import { useSession } from '../browser/support/session';
import { savedFlowRuns } from '../compat/savedFlowRuns';
import { exampleNames, nodeTypes, readExample, root } from '../flows/support/flowFiles';
import { scratchFolder } from '../flows/support/nodeRed';
import { install, nodeIn, pack } from './npm';

const TARGETS = [
  { nodeRed: '4.1', node: '20' },
  { nodeRed: '5', node: '24' },
];

describe('the packed package', () => {
  let scratch: string;
  let tarball: string;

  before(async () => {
    scratch = scratchFolder();
    tarball = await pack(scratch);
  });

  after(() => fs.rmSync(scratch, { recursive: true, force: true }));

  for (const { nodeRed, node } of TARGETS) {
    describe(`in Node-RED ${nodeRed} on Node.js ${node}`, () => {
      let userDir: string;
      let commandIn: (folder: string) => string[];

      before(async () => {
        const program = path.join(scratch, `node-red-${nodeRed}`);
        userDir = path.join(scratch, `user-${nodeRed}`);
        await install(program, `node-red@${nodeRed}`, `node@${node}`);
        await install(userDir, tarball);
        commandIn = (folder) => [
          nodeIn(program),
          path.join(program, 'node_modules/node-red/red.js'),
          ...['--settings', path.join(root, 'dist/nodes/scripts/settings.js')],
          ...['--userDir', folder],
        ];
      });

      const session = useSession(() => ({ userDir, command: commandIn(userDir), flow: [] }));

      it('loads every node, icon and example', async () => {
        const { red } = session;
        const [set] = (await red.get('nodes/rx-endorse')).nodes;
        const examples = await red.get('library/examples/flows/rx-endorse/');
        expect(red.log)
          .to.include(`Node-RED version: v${nodeRed}.`)
          .and.match(new RegExp(`Node.js +version: v${node}\\.`));
        expect(set).not.to.have.property('err');
        expect(set.types).to.have.members(nodeTypes);
        expect((await red.get('icons'))['rx-endorse']).to.have.length(nodeTypes.length - 1);
        expect(examples.flatMap((entry: any) => entry.fn ?? [])).to.have.members(exampleNames);
      });

      it('runs the race from the Import menu, and charts it', async () => {
        const editor = await session.open();
        await editor.importExample('OPEN races RND-half');
        await editor.deploy();
        expect(await session.red.shown('summary')).to.include({ failed: 0 });
        await editor.showSidebar('rx-endorse');
        await editor.sidebar.getByText('RND-half').waitFor();
        await editor.screenshot(`race on ${nodeRed}`);
      });

      it('runs the drawn OPEN and the hanging peer', async () => {
        const { red } = session;
        await red.deploy(readExample('OPEN drawn from its parts'));
        expect(await red.shown('summary')).to.include({ failed: 0 });
        await red.deploy(readExample('A peer hangs and recovers'));
        expect(await red.shown('hung')).to.include({ action: 'hang' });
        expect(await red.shown('summary')).to.include({ failed: 0 });
      });

      it('opens every dialog', async () => {
        const editor = await session.open(bareFlow(nodeTypes));
        for (const type of nodeTypes) {
          await editor.edit(type);
          await editor.screenshot(`${type} on ${nodeRed}`);
          await editor.done();
        }
        expect(await editor.complaints()).to.eql(['Function is required']);
      });

      it('finds its worker threads and its Fabric client', async () => {
        const { red } = session;
        const sweep = readExample('Load sweep');
        await red.deploy([...sweep, ...readExample('Submit to Fabric over HTTP')]);
        await red.press(sweep, 'run');
        expect(await red.shown('table')).to.include('0.9,dslm,');
        expect(await (await red.post('assets', [])).text()).to.include('connection-org1.yaml');
      });

      describe('flows saved by earlier releases', () =>
        savedFlowRuns((folder) => {
          fs.copyFileSync(path.join(userDir, 'package.json'), path.join(folder, 'package.json'));
          fs.symlinkSync(path.join(userDir, 'node_modules'), path.join(folder, 'node_modules'));
          return commandIn(folder);
        }));
    });
  }
});
