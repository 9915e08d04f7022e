import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { chaincodeEvents } from '../../../lib/fabric';
import { eventually } from '../../network/eventually';
import { network } from '../../network/hooks';
import { queryPeer } from '../../network/ledger';
import { useSessions } from './support/sessions';
import { commit, endorse, newKey, verdictOn } from './support/transactions';

const [SEED, SIBLING] = ['peer0.org1', 'peer1.org1'];

describe('with what the client shares', () => {
  const { ours, stock, tapped } = useSessions();

  async function restartSeed(settings: Record<string, string>): Promise<void> {
    await network.restart(SEED, settings);
    await network.discoverable();
    await eventually('its Gateway', () => commit(stock().contract(), ['noop']));
  }

  it('sends no second copy of a private write while the seed pauses', async () => {
    const { contract, tap, client } = await tapped();
    const transaction = await endorse(contract(), ['putPrivate', 'pair', newKey()], { transientData: { value: 'x' } });
    network.freeze(SEED);
    const verdict = verdictOn(transaction);
    const stateOfSeed = () => client.snapshot().find(({ address }) => address === tap.addressOf(SEED))!.state;
    await eventually('the silence to show', () => expect(stateOfSeed()).to.equal('unreachable'));
    await sleep(300);
    network.thaw(SEED);
    expect(await verdict).to.equal('VALID');
    expect(tap.carrying(transaction.getTransactionId(), 'Submit')).to.have.length(1);
  });

  it('leaves room in a Gateway however often its peer pauses under a listener', async function () {
    this.timeout(180_000);
    await restartSeed({ CORE_PEER_LIMITS_CONCURRENCY_GATEWAYSERVICE: '3' });
    const addresses: string[] = [];
    const at = (name: string) =>
      eventually(`events from ${name}`, () => expect(addresses.at(-1)).to.equal(network.peer(name).address));
    chaincodeEvents(ours().client, 'lab', 'majority', {
      onStatus: (each) => each.type === 'listening' && addresses.push(each.address),
    }).subscribe();
    await at(SEED);
    for (let pause = 0; pause < 3; pause++) {
      for (const [paused, next] of [
        [SEED, SIBLING],
        [SIBLING, SEED],
      ]) {
        network.freeze(paused);
        await at(next);
        network.thaw(paused);
      }
    }
    await commit(stock().contract(), ['noop']);
  });

  it("throws for no transaction of a burst beyond the Gateway's limit that it lets be written", async function () {
    this.timeout(180_000);
    await restartSeed({ CORE_PEER_LIMITS_CONCURRENCY_GATEWAYSERVICE: '5' });
    const contract = ours({ exclude: [network.peer(SIBLING).address] }).contract();
    const keys = Array.from({ length: 40 }, newKey);
    const ends = await Promise.allSettled(keys.map((key) => contract.submitTransaction('put', key, 'v')));
    await commit(contract, ['noop']);
    const values = await Promise.all(keys.map((key) => queryPeer(network.peer(SEED), 'majority', ['get', key])));
    expect(values.map(String)).to.deep.equal(ends.map(({ status }) => (status === 'fulfilled' ? 'v' : '')));
    expect(values.map(String)).to.include('v');
  });

  it("gives a slow function until the caller's deadline", async function () {
    this.timeout(180_000);
    await restartSeed({ CORE_CHAINCODE_EXECUTETIMEOUT: '90s' });
    network.behave({ delayMs: 32_000 }, SEED);
    const proposal = ours({ failoverMs: 20_000 }).contract().newProposal('noop');
    await proposal.evaluate({ deadline: Date.now() + 90_000 });
    expect(network.executions(proposal.getTransactionId()).map(({ peer }) => peer)).to.deep.equal([SEED]);
  });
});
