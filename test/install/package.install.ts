// Needs the npm registry: installs the package outside the checkout, and uses it on each supported Node.js.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import manifest from '../../package.json';
import { TestNetwork } from '../fabric/support/testNetwork';
import { entries } from '../package/entries';
import { useFolder } from '../support/files';
import { ROOT } from '../support/runNode';
import { install, nodeIn, npm, pack, run } from './npm';

const NODE_VERSIONS = ['20.19.0', '22', '24'];
const MAX_PACKAGES = 70;
const MAX_BYTES = 40e6;
const COMPILER_FLAGS = ['--strict', '--target', 'es2022', '--lib', 'es2022', '--types', 'node'];
const SWEEP = '{ transactions: 400, network: s3, strategies: [open, adaptive], sweep: { load: [0.2, 0.5] } }';

function bytesIn(folder: string): number {
  return fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .reduce((sum, { parentPath, name }) => sum + fs.statSync(path.join(parentPath, name)).size, 0);
}

describe('the installed package', () => {
  const scratch = useFolder();
  const sources = {
    'npm pack': () => pack(scratch.path()),
    'a git URL, as last committed': async () =>
      `git+${pathToFileURL(ROOT)}#${(await run(ROOT, 'git', 'rev-parse', 'HEAD')).trim()}`,
  };

  before(async () => {
    for (const version of NODE_VERSIONS) await install(scratch.path(`node-${version}`), `node@${version}`);
  });

  for (const [index, [source, locate]] of Object.entries(sources).entries()) {
    describe(`from ${source}`, () => {
      const app = (name = '') => scratch.path(path.join(`app-${index}`, name));
      const compile = (...args: string[]) =>
        run(app(), process.execPath, require.resolve('typescript/bin/tsc'), ...COMPILER_FLAGS, ...args);

      before('installs, and compiles under node16 resolution', async () => {
        await install(app(), await locate());
        fs.cpSync(path.join(__dirname, 'app'), app(), { recursive: true });
        for (const copy of ['usage.mts', 'usage.cts']) fs.copyFileSync(app('usage.ts'), app(copy));
        fs.writeFileSync(app('sweep.yaml'), SWEEP);
        await compile('--module', 'node16', 'usage.mts', 'usage.cts');
      });

      it(`is at most ${MAX_PACKAGES} packages and ${MAX_BYTES / 1e6} MB, with its peer dependencies`, async () => {
        const names = JSON.parse(await npm(app(), 'query', ':root *')).map(({ name }: { name: string }) => name);
        const bytes = bytesIn(app('node_modules'));
        console.log(`        ${names.length} packages, ${(bytes / 1e6).toFixed(1)} MB`);
        expect(names).to.include.members([manifest.name, ...Object.keys(manifest.peerDependencies)]);
        expect(names).to.have.length.at.most(MAX_PACKAGES);
        expect(bytes).to.be.within(bytesIn(app('node_modules/rx-endorse')) + 1, MAX_BYTES);
      });

      it('has types under bundler resolution', () => compile('--module', 'preserve', '--noEmit', 'usage.ts'));

      it('puts its command on the path', async () => {
        expect((await npm(app(), 'exec', '--no', '--', 'rx-endorse', '--version')).trim()).to.equal(manifest.version);
      });

      it("brings the editor's side of the nodes", () => {
        expect(fs.readdirSync(app('node_modules/rx-endorse/dist/nodes'))).to.include.members(['index.html', 'icons']);
      });

      for (const version of NODE_VERSIONS) {
        describe(`on Node.js ${version}`, () => {
          const node = (...args: string[]) => run(app(), nodeIn(scratch.path(`node-${version}`)), ...args);
          const command = (...args: string[]) => node('node_modules/.bin/rx-endorse', ...args);

          before(async () => expect(await node('--version')).to.contain(`v${version}`));

          it('gives every export through import as through require', async () => {
            const names = entries.map(({ name }) => name);
            const differing = JSON.parse(await node('exports.mjs', ...names));
            expect(differing).to.eql(Object.fromEntries(names.map((name) => [name, []])));
          });

          for (const file of ['usage.mjs', 'usage.cjs']) {
            it(`runs ${file}`, async () => {
              expect(JSON.parse(await node(file))).to.eql({
                satisfied: false,
                endorsed: true,
                simulated: [['open', 0]],
                createClient: 'function',
              });
            });
          }

          it('runs a sweep on workers, and writes its report', async () => {
            const report = `report-${version}.html`;
            const flags = ['--workers', '2', '--no-resume', '--json', '--report', report];
            const { results } = JSON.parse(await command('simulate', 'sweep.yaml', ...flags));
            expect(results.map(({ load }) => load)).to.eql([0.2, 0.2, 0.5, 0.5]);
            expect(fs.readFileSync(app(report), 'utf8')).to.contain('<svg');
          });

          it('checks and measures a channel', async () => {
            const network = await TestNetwork.start({ tls: false });
            try {
              const { cert, key } = network.user();
              fs.writeFileSync(app('cert.pem'), cert);
              fs.writeFileSync(app('key.pem'), key);
              const flags = [
                ...['-C', 'lab', '-n', 'majority', '--peer', network.seed().address, '--timeout', '20000'],
                ...['--msp-id', 'Org1MSP', '--cert', 'cert.pem', '--key', 'key.pem'],
              ];
              expect(await command('peers', ...flags)).to.contain('It can be met.');
              expect(await command('measure', ...flags, '--samples', '4', '--call', 'noop')).to.contain('Org3MSP');
            } finally {
              network.close();
            }
          });

          // It is by far the longest command, and loads the same files on each version.
          if (index === 0 && version === NODE_VERSIONS[0]) {
            it("reproduces the paper, with the report's map", async () => {
              await command('reproduce', '--quick', '--workers', '1', '--no-resume', '--out', 'paper');
              expect(fs.readFileSync(app('paper/report.html'), 'utf8')).to.contain('aria-label="geo"');
            });
          }

          it('explains a policy and works out the model', async () => {
            expect(await command('policy', "OR('A.peer')", '--endorsers', 'A')).to.contain('Passes');
            expect(JSON.parse(await command('model', '--json'))).to.include({ version: 1 });
          });
        });
      }
    });
  }
});
