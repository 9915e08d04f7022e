import { expect } from 'chai';
import { network, node } from './support/flow';
import { flow, useFlows } from './support/hooks';

// They are in the settings of support/runtime.ts.
describe('strategies from settings.js', () => {
  useFlows('real');

  it('are offered to dialogs, and run by their name in any spelling', async () => {
    const { strategies } = (await flow.runtime.admin('rx-endorse/catalog')).json;
    expect(strategies.slice(-2)).to.eql(['Last Peer', 'everyone']);
    await flow.deploy([
      network(),
      node('endorse', 'fixed', { strategy: 'everyone' }, 'ok'),
      node('endorse', 'any', {}, 'ok'),
    ]);
    expect((await flow.ask('fixed', {}, 'ok')).endorsement).to.include({ strategy: 'everyone', asked: 8 });
    const { endorsement } = await flow.ask('any', { strategy: 'last_peer' }, 'ok');
    expect([endorsement.strategy, endorsement.endorsers[0].peer]).to.eql(['Last Peer', 'peer0.org8']);
    expect((await flow.ask('any', { strategy: 'lost' }, 'caught')).error.message).to.include('has Last Peer, everyone');
  });

  it('are simulated when a scenario lists them', async () => {
    const scenario = 'transactions: 200\nload: 0.05\nstrategies: [last-peer]';
    await flow.deploy([node('simulate', 'simulate', { scenario }, 'ok')]);
    const { results } = (await flow.ask('simulate', {}, 'ok')).payload;
    expect(results.map((each: any) => [each.strategy, each.requestsPerTransaction])).to.eql([['Last Peer', 1]]);
  });
});
