import { expect } from 'chai';
import { buildSync } from 'esbuild';
import manifest from '../../package.json';
import { useFolder } from '../support/files';
import { ROOT, runNode } from '../support/runNode';

describe('a bundled application', () => {
  const { path } = useFolder();

  it('simulates away from node_modules, with the default threads and a file to resume from', async () => {
    const contents = `const { parseScenario, simulate } = require('rx-endorse/sim');
      parseScenario({ transactions: 300, strategies: ['open'] })
        .then((scenario) => simulate(scenario, { resumeFile: __filename + '.runs' }))
        .then(({ version, results }) => console.log(version, results.length));`;
    const outfile = path('app.cjs');
    buildSync({ stdin: { contents, resolveDir: ROOT }, bundle: true, platform: 'node', outfile, logLevel: 'error' });

    expect(await runNode([outfile])).to.eql({ code: 0, stdout: `${manifest.version} 1\n`, stderr: '' });
  });
});
