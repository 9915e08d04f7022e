import { expect } from 'chai';
import { network } from '../../network/hooks';
import { queryPeer } from '../../network/ledger';
import { settingsOf } from '../../network/settings';
import { runNode } from '../../support/runNode';
import { newKey } from './support/transactions';

describe('the example', () => {
  const submit = (args: string[], settings = {}) =>
    runNode([require.resolve('tsx/cli'), 'examples/apps/submitToFabric.ts', ...args], {
      ...settingsOf(network),
      ...settings,
    });

  for (const [how, settings] of [
    ['as advertised', {}],
    ['on another host, as for containers', { PEER_HOST: 'localhost' }],
  ] as const) {
    it(`commits and exits, with peers dialled ${how}`, async () => {
      const key = newKey();
      const { code, stdout, stderr } = await submit(['put', key, 'hello'], settings);
      expect({ code, stderr }).to.deep.equal({ code: 0, stderr: '' });
      expect(stdout).to.match(/^asking .+^endorsed by .+^committed: hello$/ms);
      expect(String(await queryPeer(network.peers[0], 'majority', ['get', key]))).to.equal('hello');
    });
  }

  it("shows the chaincode's reason for a refusal", async () => {
    const { code, stderr } = await submit(['fail', 'no funds']);
    expect(code).to.equal(1);
    expect(stderr).to.contain('chaincode response 500, no funds');
  });
});
